"""The keys that a sweep varies, and their values."""

from collections.abc import Iterable, Mapping
from typing import Any

from mixnet.config.draft import flat
from mixnet.config.values import split_at_commas
from mixnet.errors import InputError


def axes_of(vary: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Return the values of each key under its full name. Text is split at its commas."""
    if not (isinstance(vary, Mapping) and vary):
        raise InputError(
            "There is nothing to vary. Give --vary limits.max_walk_min=5,10, or in Python"
            ' vary={"limits.max_walk_min": [5, 10]}.'
        )
    axes: dict[str, list[Any]] = {}
    for given, values in vary.items():
        if (key := full_key(given)) in axes:
            raise InputError(f"{key} is varied twice. Give all its values at once.")
        if key.lower().startswith("methods"):
            raise InputError(f"A sweep runs no methods, so {key} cannot vary. Vary a plugin's key.")
        if not isinstance(values, Iterable) or isinstance(values, Mapping | set | frozenset):
            raise InputError(f"The values of {key} must be a list, not {values!r:.60}.")
        axes[key] = split_at_commas(key, values) if isinstance(values, str) else list(values)
        if not axes[key]:
            raise InputError(f"{key} has no values to vary over. Give at least one.")
    return axes


def full_key(key: str) -> str:
    """Return a key as a draft files it: `Designer` is `designer.name`."""
    for (table, name), _ in flat({key: None}, ""):
        return f"{table}.{name}" if name else table
    return key
