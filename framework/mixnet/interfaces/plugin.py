"""What all plugins have in common."""

import inspect
import os
import sysconfig
import traceback
from abc import ABC
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import ClassVar

import pluggy

from mixnet.errors import MixnetError, PluginError

_MIXNET_FOLDER = f"{Path(__file__).parents[1]}{os.sep}"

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
        message = f"The {title(plugin)} gave a wrong answer: {error}.{_where_it_answers(plugin)}"
        raise PluginError(message) from None
    except (Exception, SystemExit) as error:
        if is_our_exit(error):
            raise
        advice = undeclared_options(type(plugin))
        message = f"The {title(plugin)} raised {describe(error)}"
        raise PluginError(f"{message}. {advice}" if advice else message) from error


def is_our_exit(error: BaseException) -> bool:
    """Return whether mixnet itself is exiting. On a signal it does, even within a plugin's code."""
    frames = traceback.extract_tb(error.__traceback__)
    return isinstance(error, SystemExit) and frames[-1].filename.startswith(_MIXNET_FOLDER)


def describe(error: BaseException) -> str:
    """Return an exception on one line, with the last place outside any library that it passed."""
    machinery = _MIXNET_FOLDER, "<frozen", "<attrs"
    frames = list(traceback.extract_tb(error.__traceback__))
    frames = [frame for frame in frames if not frame.filename.startswith(machinery)]
    frames = [frame for frame in frames if not _is_library(frame.filename)] or frames[:1]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


def undeclared_options(plugin: type) -> str | None:
    """Return advice if a class has what look like options, but are not attrs fields."""
    own = vars(plugin)
    if "__attrs_attrs__" in own or "__dataclass_fields__" in own:
        return None
    names = [
        name
        for name, hint in inspect.get_annotations(plugin).items()
        if name in own and name != "name" and name[0] != "_" and "ClassVar" not in str(hint)
    ]
    if not names:
        return _plain_arguments(plugin)
    return f"Put @attrs.frozen above class {plugin.__name__}, or {', '.join(names)} cannot be set."


def _plain_arguments(plugin: type) -> str | None:
    if not inspect.isfunction(constructor := vars(plugin).get("__init__")):
        return None
    _, *arguments = inspect.signature(constructor).parameters.values()
    starred = inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD
    if not (named := [argument for argument in arguments if argument.kind not in starred]):
        return None
    default = named[0].default
    line = "TYPE" if default is named[0].empty else f"{type(default).__name__} = {default!r}"
    return (
        f"The arguments of {plugin.__name__}.__init__ are not options. To make them so, put"
        " @attrs.frozen above the class, and replace __init__ with a field for each, such as"
        f" `{named[0].name}: {line}`."
    )


def _is_library(filename: str) -> bool:
    return "site-packages" in filename or filename.startswith(sysconfig.get_path("stdlib"))


def _where_it_answers(plugin: Plugin) -> str:
    methods = [name for base in type(plugin).__mro__ for name in _abstract_methods(base)]
    methods += [name for name in ("read_source", "read") if name in vars(type(plugin))]
    code = getattr(getattr(plugin, methods[0]), "__code__", None) if methods else None
    return f" See {code.co_name} in {code.co_filename}, line {code.co_firstlineno}." if code else ""


def _abstract_methods(interface: type) -> list[str]:
    return sorted(getattr(interface, "__abstractmethods__", ()))


def twin_of(plugin: Plugin, method: str) -> str | None:
    """Return the rule of the estimate that a plugin names as its twin. An override has none."""
    owner = next(base for base in type(plugin).__mro__ if {method, "twin"} & vars(base).keys())
    return vars(owner).get("twin")
