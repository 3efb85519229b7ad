"""Libraries that only some formats need."""

from importlib import import_module
from typing import Any

from mixnet.errors import InputError


def library(name: str, extra: str, needed_by: object) -> Any:
    """Import a library, or raise InputError with the command that installs it."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"{needed_by} is read with {name}, which is not installed. Install it with:"
            f" pip install 'mixnet-transit[{extra}]'"
        ) from None
