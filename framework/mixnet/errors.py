"""The errors that mixnet raises on purpose. The command line shows them without a traceback."""

import difflib
import traceback
from collections.abc import Iterable
from typing import TYPE_CHECKING

TRACEBACK_VARIABLE = "MIXNET_TRACEBACK"
"""If this is set in the environment, errors are shown with their tracebacks."""


class MixnetError(Exception):
    """The base of every error that carries a message meant for the user."""


class InputError(MixnetError, ValueError):
    """A file, key or value cannot be used. The message names the place and the fix."""


class PluginError(MixnetError):
    """A plugin raised, or gave an answer that breaks the rules."""


class CheckError(MixnetError):
    """A finished run breaks the rules."""


class ElsewhereError(Exception):
    """Stands for an error in another process. Its text is that error's traceback."""


def original_traceback(error: BaseException) -> str:
    """Return the traceback of what a plugin or a library raised, if that caused this error."""
    while isinstance(error, MixnetError) and error.__cause__:
        error = error.__cause__
    if isinstance(error, MixnetError | ElsewhereError):
        return str(error) if isinstance(error, ElsewhereError) else ""
    return "".join(traceback.format_exception(error))


class Suggesting:
    """A base for classes that users explore: a wrong attribute names the nearest right one."""

    __slots__ = ()

    if not TYPE_CHECKING:  # a type checker would take every name for valid

        def __getattr__(self, name: str) -> object:
            if name.startswith("_") or hasattr(type(self), name):
                return object.__getattribute__(self, name)  # a property's own error shows again
            public = [known for known in dir(self) if not known.startswith("_")]
            raise AttributeError(
                f"{type(self).__name__} has no attribute '{name}'. {suggest(name, public)}"
            )


def suggest(name: str, valid: Iterable[str]) -> str:
    """Return a sentence that offers the valid name nearest to `name`, or lists them all."""
    names = sorted(valid)
    nearest = difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else "There is none to choose from."
