"""Plugins from single Python files, with no packaging."""

import hashlib
import inspect
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from mixnet.config.beside import importing_beside
from mixnet.config.registry import Registry, offered_by
from mixnet.errors import InputError
from mixnet.interfaces.plugin import Plugin, describe, is_our_exit

MODULE_PREFIX = "mixnet_plugin_file_"


def with_files(registry: Registry, paths: Iterable[Path]) -> Registry:
    """Return a new registry that also holds the plugins of the files, as they are now.

    The user asked for these files, so a fault in one is an InputError and not a warning.
    """
    wider = Registry(dict(registry.entries), list(registry.faults))
    for path in {path.resolve(): path for path in paths}.values():
        for plugin in _plugins_in(path):
            if fault := wider.take(plugin, path.name):
                raise InputError(f"{path}{_line_of(plugin)}: {fault}")
    return wider


def _plugins_in(path: Path) -> list[object]:
    if not path.is_file() or path.suffix != ".py":
        fault = "is no Python file" if path.exists() else "does not exist"
        raise InputError(f"The plugin file {path} {fault}. Give the path of a .py file.")
    try:
        module = _run(path.resolve())
        plugins = offered_by(module) if hasattr(module, "mixnet_plugins") else _defined_in(module)
    except (Exception, SystemExit) as error:
        if is_our_exit(error):
            raise
        raise InputError(f"The plugin file {path} cannot be loaded: {describe(error)}") from error
    if not plugins:
        raise InputError(
            f"{path} has no plugin. Define a subclass of an interface such as"
            " mixnet.RouteDesigner in it; `mixnet new-plugin NAME` writes an example."
        )
    return plugins


def run_as_module(name: str, path: Path, source: bytes) -> ModuleType:
    """Run the source itself: bytecode on disk misses an edit made within the same second."""
    spec = spec_from_file_location(name, path, loader=SourceFileLoader(name, str(path)))
    assert spec
    code = compile(source, path, "exec")
    module = sys.modules[name] = module_from_spec(spec)
    with importing_beside(path):
        exec(code, vars(module))
    return module


def _run(path: Path) -> ModuleType:
    """The module's name depends on the path alone, since numba's cache looks modules up by name."""
    stem = re.sub(r"\W", "_", path.stem, flags=re.ASCII)
    name = f"{MODULE_PREFIX}{stem}_{hashlib.sha256(bytes(path)).hexdigest()[:8]}"
    return run_as_module(name, path, path.read_bytes())


def _defined_in(module: ModuleType) -> list[object]:
    """Return the module's own plugin classes, apart from nameless bases of the others."""
    classes = [
        value
        for value in vars(module).values()
        if isinstance(value, type) and issubclass(value, Plugin)
        if value.__module__ == module.__name__
    ]
    bases = {base for plugin in classes for base in plugin.__mro__[1:]}
    return [plugin for plugin in classes if hasattr(plugin, "name") or plugin not in bases]


def _line_of(plugin: object) -> str:
    if isinstance(plugin, type) and plugin.__module__.startswith(MODULE_PREFIX):
        with suppress(OSError):
            return f", line {inspect.getsourcelines(plugin)[1]}"
    return ""
