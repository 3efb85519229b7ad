"""What all plugins have in common."""

import traceback
from abc import ABC
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import ClassVar

import pluggy

from mixnet.errors import MixnetError, PluginError

hookimpl = pluggy.HookimplMarker("mixnet")
"""Marks the function `mixnet_plugins`, which returns a module's plugin classes."""


class Plugin(ABC):
    """Subclass one of the interfaces and give it a `name`. Its attrs fields are its options."""

    kind: ClassVar[str]
    name: ClassVar[str]


class WrongAnswer(Exception):
    """Raised inside `blame` when a plugin's answer breaks a rule."""


def require(holds: object, problem: str) -> None:
    """Raise WrongAnswer with `problem` unless the rule holds."""
    if not holds:
        raise WrongAnswer(problem)


def title(plugin: Plugin) -> str:
    """Return how messages refer to a plugin."""
    return f"{plugin.kind} '{name_of(plugin)}'"


def name_of(plugin: Plugin) -> str:
    """Return a plugin's name. An object made in a notebook may go by that of its class."""
    return getattr(plugin, "name", type(plugin).__name__)


@contextmanager
def blame(plugin: Plugin) -> Iterator[None]:
    """Turn whatever goes wrong inside into an error that names the plugin."""
    try:
        yield
    except (MixnetError, MemoryError):
        raise
    except WrongAnswer as error:
        raise PluginError(f"The {title(plugin)} gave a wrong answer: {error}.") from None
    except Exception as error:
        raise PluginError(f"The {title(plugin)} raised {describe(error)}") from error


def describe(error: BaseException) -> str:
    """Return an exception on one line, with the last place outside any library that it passed."""
    ours = str(Path(__file__).parents[1])
    frames = list(traceback.extract_tb(error.__traceback__))
    frames = [f for f in frames if not f.filename.startswith((f"{ours}/", "<frozen"))]
    frames = [f for f in frames if "site-packages" not in f.filename] or frames[:1]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"
