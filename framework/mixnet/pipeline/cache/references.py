"""What a function refers to outside itself: globals and late imports."""

import dis
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from itertools import pairwise
from types import CodeType, FunctionType
from typing import Any

from mixnet.pipeline.cache.libraries import is_library

_FINDS_CODE_BY_NAME = frozenset(
    {"__import__", "import_module", "spec_from_file_location", "run_path", "run_module"}
    | {"entry_points", "modules", "CDLL", "LoadLibrary", "load_library", "__globals__"}
)
_RUNS_TEXT = frozenset({"eval", "exec", "globals"})


class Unsure(Exception):
    """Something may decide a result, and a change in it could go unnoticed."""


def references(function: FunctionType) -> dict[str, Any]:
    """Return the globals that a function names, and the modules that it imports when called."""
    names, global_names, imports = _scan(function.__code__)
    if dynamic := (names & _FINDS_CODE_BY_NAME) | (global_names & _RUNS_TEXT):
        raise Unsure(f"{function.__qualname__} uses {min(dynamic)}")
    scope = function.__globals__
    found = {name: scope[name] for name in sorted(global_names) if name in scope}
    for relative, members in imports:
        module = resolve_name(relative, scope.get("__package__"))
        if not is_library(module):
            found[f"import {module} {members}"] = _imported(module, members)
    mixnet = sys.modules["mixnet"]
    for holder in [name for name, value in found.items() if value is mixnet]:
        # It loads lazily, so what the module itself holds depends on what has run before.
        used = _attributes_read(function.__code__, holder) or names
        found |= {
            f"mixnet.{name}": getattr(mixnet, name) for name in sorted(used & set(mixnet.__all__))
        }
    return found


def _imported(module: str, members: tuple[str, ...]) -> object:
    """Import now what would be imported later, so that the code seen is the code that runs."""
    try:
        return __import__(module, fromlist=members)
    except ImportError:
        return None


@cache
def _scan(code: CodeType) -> tuple[set[str], set[str], list[tuple[str, tuple[str, ...]]]]:
    """Return all names in some code, those that are globals, and its imports."""
    names, global_names, imports = set[str](), set[str](), []
    for block in _blocks(code):
        names.update(block.co_names)
        steps = _steps(block)
        for place, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                global_names.add(step.argval)
            elif step.opname == "IMPORT_NAME":
                level, members = steps[place - 2].argval, steps[place - 1].argval
                imports.append(("." * level + step.argval, members or ()))
    return names, global_names, imports


def _attributes_read(code: CodeType, global_name: str) -> set[str] | None:
    """Return what is read as `global_name.attribute`, or None if the name is used in another way.

    This tells `problem.report` from `mixnet.report`, through which all of mixnet can be reached.
    """
    read = set()
    for block in _blocks(code):
        for step, following in pairwise(_steps(block)):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval == global_name:
                if following.opname not in ("LOAD_ATTR", "LOAD_METHOD"):
                    return None
                read.add(following.argval)
    return read


def _steps(block: CodeType) -> list[dis.Instruction]:
    return [step for step in dis.get_instructions(block) if step.opname != "EXTENDED_ARG"]


def _blocks(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _blocks(constant)
