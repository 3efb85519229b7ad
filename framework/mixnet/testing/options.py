"""A plugin must come back unchanged from the scenario that a run records."""

import tomllib
from pathlib import Path
from typing import Any

from mixnet.config.keys import keys_of, values_of
from mixnet.config.registry import fault_of
from mixnet.config.setting import Setting, build
from mixnet.config.values import as_toml, plain
from mixnet.errors import InputError
from mixnet.interfaces.plugin import Plugin, title, undeclared_options


def check_options(plugin: Plugin) -> None:
    """Raise AssertionError unless a scenario file can name the plugin and set all its options."""
    if fault := fault_of(type(plugin)) or undeclared_options(type(plugin)):
        raise AssertionError(f"A scenario cannot describe the {title(plugin)}: {fault}")
    again = _from_file(plugin, values_of(plugin))
    for name, key in keys_of(type(plugin)).items():
        before, after = getattr(plugin, name), getattr(again, name)
        if not _is_same(before, after):
            raise AssertionError(
                f"The option {name} of the {title(plugin)} goes into a scenario as {before!r} and"
                f" comes back as {after!r}. Use numbers, text, paths, or lists of them."
            )
        for value in key.tune:
            _from_file(plugin, values_of(plugin) | {name: value})


def _from_file(plugin: Plugin, options: dict[str, Any]) -> Any:
    written = tomllib.loads(f"options = {as_toml(options)}")["options"]
    settings = {name.lower(): Setting(value) for name, value in written.items()}
    try:
        return build(type(plugin), plugin.kind, settings)
    except InputError as error:
        message = f"The {title(plugin)} refuses its own options or values to tune: {error}"
        raise AssertionError(message) from error


def _is_same(before: Any, after: Any) -> bool:
    if isinstance(after, Path):
        return Path(before).expanduser().resolve() == after
    became_text = isinstance(after, str) and not isinstance(before, str)
    return plain(before) == plain(after) and not became_text
