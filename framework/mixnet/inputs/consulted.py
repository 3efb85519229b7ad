"""Finding the keys that a scenario sets in vain.

Code that reads files looks a key up only where the key has an effect. So a key that is set and was
never looked up does not apply, whichever reader was at work.
"""

from typing import Any, TypeVar, cast

import attrs

from mixnet.inputs.account import Account

T = TypeVar("T")


class _Watched:
    def __init__(self, settings: Any, consulted: set[str]) -> None:
        self._settings, self._consulted = settings, consulted

    def __getattr__(self, key: str) -> Any:
        self._consulted.add(key)
        return getattr(self._settings, key)


def watched(settings: T, *always_used: str) -> T:
    """Return the settings, such that they note which of their keys are looked up."""
    return cast(T, _Watched(settings, {"path", *always_used}))


def warn_of_idle_keys(settings: Any, table: str, source: object, account: Account) -> None:
    """Warn of each key of `watched` settings that has another value than its default in vain."""
    values = settings._settings
    for field in attrs.fields(type(values)):
        if field.name not in settings._consulted and getattr(values, field.name) != field.default:
            account.warn(f"{table}.{field.name} does not apply to {source}, and has no effect.")
