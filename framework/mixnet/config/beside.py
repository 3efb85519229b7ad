"""The modules that lie beside a plugin file, which it may import as a script would."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

_added: list[str] = []
"""The folders of plugin files that have been put on the import path."""


@contextmanager
def importing_beside(file: Path) -> Iterator[None]:
    """Let a plugin file import its neighbours as they are now, within the block and afterwards.

    The folder comes after the installed packages, so that a stray `random.py` breaks nothing.
    """
    folder = str(file.parent)
    if folder in _added or folder not in sys.path:
        others = [other for other in _added if other != folder]
        sys.path[:] = [*(place for place in sys.path if place not in _added), folder, *others]
        _added[:] = [folder, *others]
        for name, module in list(sys.modules.items()):
            is_a_neighbour = any(_is_from(Path(folder), name, module) for folder in _added)
            if is_a_neighbour and _holds(file.parent, name):
                del sys.modules[name]
    importlib.invalidate_caches()
    # Bytecode on disk would miss an edit that is made within the same second.
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = before


def sources_beside(file: Path) -> dict[str, bytes]:
    """Return the neighbours that have been imported, by their paths from the file's folder."""
    folder = file.parent
    found = [module for name, module in list(sys.modules.items()) if _is_from(folder, name, module)]
    files = sorted({Path(str(module.__file__)) for module in found})
    return {
        file.relative_to(folder).as_posix(): file.read_bytes() for file in files if file.is_file()
    }


def is_installed(module: str) -> bool:
    """Return whether a module of this name exists, other than beside a plugin file."""
    spec = find_spec(module)
    places = [] if spec is None else spec.submodule_search_locations or [spec.origin or ""]
    return any(str(Path(place).parent) not in _added for place in places)


def _holds(folder: Path, name: str) -> bool:
    top = name.partition(".")[0]
    return (folder / f"{top}.py").is_file() or (folder / top).is_dir()


def _is_from(folder: Path, name: str, module: ModuleType) -> bool:
    file, top = getattr(module, "__dict__", {}).get("__file__"), name.partition(".")[0]
    if not (isinstance(file, str) and file.startswith(str(folder))):
        return False
    return Path(file) == folder / f"{top}.py" or Path(file).is_relative_to(folder / top)
