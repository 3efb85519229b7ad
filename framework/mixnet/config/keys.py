"""The keys of a scenario table or a plugin: its attrs fields."""

import dataclasses
import typing
from typing import Any

import attrs

from mixnet.config.values import plain

REQUIRED = attrs.NOTHING


@attrs.frozen
class Key:
    """One option. `default` is REQUIRED where there is none."""

    name: str
    type: Any
    default: Any
    help: str = ""
    tune: tuple[Any, ...] = ()
    is_output: bool = False


def keys_of(table: type) -> dict[str, Key]:
    """Return the options of an attrs class or a dataclass. Other classes have none."""
    fields: Any = attrs.fields(table) if attrs.has(table) else ()
    if dataclasses.is_dataclass(table):
        fields = dataclasses.fields(table)
    public = [field for field in fields if field.init and not field.name.startswith("_")]
    try:
        hints = typing.get_type_hints(table)
    except NameError:
        hints = {}
    return {field.name: _key(field, hints.get(field.name)) for field in public}


def values_of(table: object) -> dict[str, Any]:
    """Return the options of an object, ready for JSON."""
    return {name: plain(getattr(table, name)) for name in keys_of(type(table))}


def _key(field: Any, hint: Any) -> Key:
    default = field.default
    if default is dataclasses.MISSING:
        factory = field.default_factory
        default = REQUIRED if factory is dataclasses.MISSING else factory()
    elif hasattr(default, "takes_self"):
        default = None if default.takes_self else default.factory()
    guess = type(default) if type(default) in (bool, int, float, str) else Any
    notes = field.metadata
    declared = notes.get("help", ""), notes.get("tune", ()), notes.get("output", False)
    return Key(field.name, hint or guess, default, *declared)
