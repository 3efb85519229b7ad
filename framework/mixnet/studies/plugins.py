"""Describe the plugins."""

import inspect
from collections.abc import Sequence
from typing import Any

from mixnet.config.keys import REQUIRED, Key, keys_of
from mixnet.config.load import StrPath, registry_with
from mixnet.config.registry import ALL_KINDS, Entry
from mixnet.config.scenario import DEFAULT_PLUGINS
from mixnet.config.values import in_words, plain
from mixnet.errors import InputError, suggest


def list_plugins(
    name: str | None = None, *, plugins: Sequence[StrPath] | None = None
) -> list[dict[str, Any]]:
    """Return each plugin's kind, name, package, text and options; or those of one name or kind."""
    entries = registry_with(plugins).entries
    wanted = [key for key in entries if name is None or name.strip().lower() in key]
    if not wanted:
        names = {known for _, known in entries}
        raise InputError(f"There is no plugin '{name}'. {suggest(str(name), names)}")
    wanted.sort(key=lambda key: (list(ALL_KINDS).index(key[0]), key not in DEFAULT_PLUGINS.items()))
    return [_describe(entries[key]) for key in wanted]


def _describe(entry: Entry) -> dict[str, Any]:
    plugin = entry.plugin
    return {
        "kind": plugin.kind,
        "name": plugin.name,
        "package": entry.source,
        "is_default": DEFAULT_PLUGINS.get(plugin.kind) == plugin.name,
        "description": inspect.cleandoc(plugin.__doc__ or ""),
        "options": [_option(key) for key in keys_of(plugin).values()],
    }


def _option(key: Key) -> dict[str, Any]:
    default = {} if key.default is REQUIRED else {"default": plain(key.default)}
    notes = {"help": key.help, "tune": plain(key.tune)}
    return {"name": key.name, "type": in_words(key.type), **default, **notes}
