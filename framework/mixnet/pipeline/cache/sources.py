"""What stands for code: a library's version, and the source files of all else."""

import ast
import hashlib
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path
from platform import machine
from types import CodeType
from typing import NamedTuple

import mixnet

OWN_PACKAGES = "mixnet", "mixnet_plugins"

_LIBRARIES = (
    *("attrs", "highspy", "llvmlite", "matplotlib", "networkx", "numba", "numpy", "ortools"),
    *("pandas", "pluggy", "pulp", "pyarrow", "pyproj", "scipy", "typing_extensions"),
)
_RUNS_TEXT = {"eval", "exec", "globals", "__import__"}
_FINDS_CODE = {"import_module", "spec_from_file_location", "run_path", "run_module", "modules"}
_FINDS_CODE |= {"entry_points", "CDLL", "LoadLibrary", "load_library", "__globals__"}


class Unsure(Exception):
    """Something may decide a result, and a change in it could go unnoticed."""


class SourceFile(NamedTuple):
    """A file as it is on disk: its functions, and the names and modules that they use."""

    digest: bytes
    functions: list[CodeType]
    names: list[str]
    imports: list[tuple[str, tuple[str, ...]]]


def source_file(path: str | None) -> SourceFile:
    """Read a Python file, or raise Unsure if its text does not tell what it does."""
    if not (path and path.endswith(".py") and Path(path).is_file()):
        raise Unsure(f"{path or 'a notebook or prompt'} is no Python source file")
    return _parsed(path, Path(path).read_bytes())


@lru_cache(maxsize=256)
def _parsed(path: str, text: bytes) -> SourceFile:
    tree = ast.parse(text, path)
    functions = (n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef | ast.Lambda))
    bodies = ([n.body] if isinstance(n, ast.Lambda) else n.body for n in functions)
    nodes = [node for body in bodies for step in body for node in ast.walk(step)]
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    if hidden := (names & _RUNS_TEXT) | ((names | attributes) & _FINDS_CODE):
        raise Unsure(f"{Path(path).name} uses {min(hidden)}")
    imports: list[tuple[str, tuple[str, ...]]] = []
    for node in nodes:
        if isinstance(node, ast.Import):
            imports += [(each.name, ()) for each in node.names]
        elif isinstance(node, ast.ImportFrom):
            members = tuple(each.name for each in node.names)
            imports.append(("." * node.level + (node.module or ""), members))
    compiled = list(_blocks(compile(text, path, "exec", dont_inherit=True)))
    return SourceFile(hashlib.sha256(text).digest(), compiled, sorted(names), imports)


def _blocks(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _blocks(constant)


def own_source() -> bytes:
    """Return a digest of mixnet and its built-in plugins, or raise Unsure after an edit to them."""
    files, digest = _own_files()
    if any(file.stat().st_mtime > vars(mixnet)["_IMPORTED_S"] for file in files):
        raise Unsure("mixnet itself has been edited since it was imported")
    return digest


@cache
def _own_files() -> tuple[list[Path], bytes]:
    specs = [spec for package in OWN_PACKAGES if (spec := find_spec(package))]
    files = [file for spec in specs for file in sorted(Path(str(spec.origin)).parent.rglob("*.py"))]
    return files, hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).digest()


def is_library(module: str | None) -> bool:
    """Return whether a module belongs to a library. A user's own `queue.py` does not."""
    package = (module or "").partition(".")[0]
    if package not in sys.stdlib_module_names:
        return package in (*_LIBRARIES, "attr")
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        spec = find_spec(package)
        origin = spec.origin if spec and spec.has_location else None
    return origin is None or origin.startswith(_homes_of_python())


@cache
def library_versions() -> tuple[str, ...]:
    """Return the versions of Python and of every library, and the kind of machine."""
    return sys.version, sys.platform, machine(), *map(_version, _LIBRARIES)


@cache
def _homes_of_python() -> tuple[str, ...]:
    return sysconfig.get_path("stdlib"), sysconfig.get_config_var("DESTSHARED") or sys.base_prefix


def _version(distribution: str) -> str:
    try:
        return version(distribution)
    except PackageNotFoundError:
        return "absent"
