"""The files that plugins' options name, and their copies on a machine that lacks them."""

import copy
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import attrs

from mixnet.config.keys import keys_of
from mixnet.config.scenario import DEFAULT_PLUGINS, Scenario
from mixnet.interfaces.plugin import Plugin

Contents: TypeAlias = dict[str, bytes]
"""A file, or the files in a folder, by their paths from its parent."""


def paths_of(plugin: Plugin) -> list[Path]:
    """Return the files and folders that a plugin's options name, whether or not they exist."""
    paths: list[Path] = []
    for name in keys_of(type(plugin)):
        _mapped(getattr(plugin, name), paths.append)
    return paths


def named_paths(scenario: Scenario) -> tuple[Path, ...]:
    """Return the files and folders that exist and that an option of a plugin names."""
    paths = (path for kind in DEFAULT_PLUGINS for path in paths_of(getattr(scenario, kind)))
    return tuple(path for path in dict.fromkeys(paths) if path.exists())


def with_paths(scenario: Scenario, copies: Mapping[str, Path]) -> Scenario:
    """Return the scenario with its plugins pointed to the copies of their files."""
    if not copies:
        return scenario
    plugins = {kind: copy.copy(getattr(scenario, kind)) for kind in DEFAULT_PLUGINS}
    for plugin in plugins.values():
        for name in keys_of(type(plugin)):
            value = _mapped(getattr(plugin, name), lambda path: copies.get(str(path), path))
            object.__setattr__(plugin, name, value)
    return attrs.evolve(scenario, **plugins)


def contents_of(path: Path) -> Contents:
    """Read a file, or every file in a folder."""
    files = sorted(path.rglob("*")) if path.is_dir() else [path]
    return {
        file.relative_to(path.parent).as_posix(): file.read_bytes()
        for file in files
        if file.is_file()
    }


def write_copy(name: str, contents: Contents, folder: Path) -> Path:
    """Write a file or folder of this name into `folder`, and return it."""
    if name not in contents:
        (folder / name).mkdir(parents=True)
    for file, data in contents.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_bytes(data)
    return folder / name


def _mapped(value: Any, change: Callable[[Path], Any]) -> Any:
    if isinstance(value, Path):
        return change(value)
    if type(value) in (list, tuple):
        return type(value)(_mapped(item, change) for item in value)
    if type(value) is dict:
        return {key: _mapped(item, change) for key, item in value.items()}
    return value
