"""The errors that mixnet raises on purpose. The command line shows them without a traceback."""

import difflib
from collections.abc import Iterable


class MixnetError(Exception):
    """The base of every error that carries a message meant for the user."""


class InputError(MixnetError, ValueError):
    """A file, key or value cannot be used. The message names the place and the fix."""


class PluginError(MixnetError):
    """A plugin raised, or gave an answer that breaks the rules."""


class CheckError(MixnetError):
    """A finished run breaks the rules."""


def suggest(name: str, valid: Iterable[str]) -> str:
    """Return a sentence that offers the valid name nearest to `name`, or lists them all."""
    names = sorted(valid)
    nearest = difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else "There is none to choose from."
