"""Methods: named mixes of plugins and options, to be compared under one scenario."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from mixnet.config.draft import Draft, flat
from mixnet.config.keys import keys_of
from mixnet.config.scenario import DEFAULT_PLUGINS
from mixnet.errors import InputError, suggest
from mixnet.interfaces.plugin import Plugin, name_of


def _mix(designer: str, chooser: str = "first-line", residual: str = "direct") -> dict[str, str]:
    return {"designer": designer, "chooser": chooser, "residual": residual}


PAPER_METHODS = {
    "paper": _mix("greedy-paths"),
    "g-benchmark": _mix("greedy-od"),
    "f-benchmark": _mix("greedy-paths", residual="feeder"),
    "on-demand-only": _mix("none"),
}
BUILT_IN_METHODS = PAPER_METHODS | {"cost-search": _mix("cost-search", "transfers", "hybrid")}


def method_drafts(base: Draft, wanted: Iterable[str | Plugin]) -> dict[str, Draft]:
    """Return the scenario under each method. With none named: the paper's, then the scenario's."""
    drafts: dict[str, Draft] = {}
    for method in list(wanted) or {**PAPER_METHODS, **base.methods}:
        name = method.strip() if isinstance(method, str) else name_of(method)
        if not re.fullmatch(r"\w[\w+=-]*", name):
            raise InputError(f"'{name}' cannot name a method's folder. Use letters, digits and -.")
        if name.lower() in map(str.lower, drafts):
            raise InputError(
                f"Two methods are named '{name}'. To compare settings of one plugin, name each"
                " mix in a table [methods.NAME]."
            )
        drafts[name] = (
            _named(base, name) if isinstance(method, str) else base.changed({method.kind: method})
        )
    return drafts


def split_options(settings: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the settings that are plugins' options, and the others, under dotted keys."""
    options: dict[str, Any] = {}
    others = {k: v for k, v in settings.items() if k.lower().startswith("methods")}
    for (table, key), value in flat(settings, ""):
        is_option = table in DEFAULT_PLUGINS and key != "name"
        (options if is_option else others)[f"{table}.{key}".rstrip(".")] = value
    return options, others


def with_options(drafts: Mapping[str, Draft], options: Mapping[str, Any]) -> dict[str, Draft]:
    """Give each option to every method whose plugin has it."""
    known = {name: _options_of(draft) for name, draft in drafts.items()}
    anywhere = set().union(*known.values())
    for key in options.keys() - anywhere:
        raise InputError(f"None of the methods has the key '{key}'. {suggest(key, anywhere)}")
    return {
        name: draft.changed({key: options[key] for key in options if key in known[name]})
        for name, draft in drafts.items()
    }


def _options_of(draft: Draft) -> set[str]:
    plugins = {kind: draft.plugin_class(kind) for kind in DEFAULT_PLUGINS}
    return {f"{kind}.{key.lower()}" for kind, plugin in plugins.items() for key in keys_of(plugin)}


def _named(base: Draft, name: str) -> Draft:
    """A scenario's table for a method adds to the built-in method or the plugin of that name."""
    mix = BUILT_IN_METHODS.get(name.lower()) or _plugin_named(base, name.lower())
    if not mix and name not in base.methods:
        known = [*BUILT_IN_METHODS, *base.methods, *base.registry.names("designer")]
        faults = base.registry.faults
        raise InputError(" ".join([f"There is no method '{name}'.", suggest(name, known), *faults]))
    draft = base.changed(mix)
    for layer in base.methods.get(name, ()):
        layer = attrs.evolve(layer, source=f"{layer.source} [methods.{name}]".strip())
        for (table, _), _ in flat(layer.value, layer.source):
            if table not in DEFAULT_PLUGINS:
                raise layer.error(
                    f"A method may not set '{table}': all methods share the city, limits and"
                    " prices. To vary those, use mixnet sweep."
                )
        draft = draft.changed(layer.value, layer.source, layer.folder)
    return draft


def _plugin_named(base: Draft, name: str) -> dict[str, str]:
    kinds = [kind for kind in ("designer", *DEFAULT_PLUGINS) if name in base.registry.names(kind)]
    return dict.fromkeys(kinds[:1], name)
