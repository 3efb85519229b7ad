"""The plugins that are installed, or that the user points to."""

import inspect
import logging
from collections.abc import Iterable
from functools import cache
from importlib.metadata import Distribution, EntryPoint, entry_points

import attrs
import pluggy

from mixnet.errors import InputError, suggest
from mixnet.inputs.readers import DemandReader, NetworkReader, Reader
from mixnet.interfaces.kinds import KINDS
from mixnet.interfaces.metric import Metric
from mixnet.interfaces.plugin import Plugin, describe, is_our_exit

_log = logging.getLogger(__name__)

DISTRIBUTION = "mixnet-transit"

READER_KINDS = {each.kind: each for each in (NetworkReader, DemandReader)}
"""File formats. All that are installed are asked."""

ALL_KINDS: dict[str, type[Plugin]] = {**KINDS, **READER_KINDS, Metric.kind: Metric}

_NO_READING = Reader.read, Reader.read_source


class _Hooks:
    @pluggy.HookspecMarker("mixnet")
    def mixnet_plugins(self) -> None:
        """Return a list of plugin classes."""


@attrs.frozen
class Entry:
    """A plugin class, and the package or file that it came from."""

    plugin: type[Plugin]
    source: str


@attrs.define
class Registry:
    """Plugins by kind and name. `faults` has a sentence on each that could not be taken."""

    entries: dict[tuple[str, str], Entry] = attrs.Factory(dict)
    faults: list[str] = attrs.Factory(list)

    def names(self, kind: str) -> list[str]:
        """Return the names of all plugins of a kind."""
        return [name for of_kind, name in self.entries if of_kind == kind]

    def readers(self) -> tuple[Plugin, ...]:
        """Return an instance of every reader, in the order of asking: the built-in ones last."""
        entries = [entry for entry in self.entries.values() if entry.plugin.kind in READER_KINDS]
        entries.sort(key=lambda entry: entry.source.startswith(f"{DISTRIBUTION} "))
        return tuple(entry.plugin() for entry in entries)

    def metrics(self) -> tuple[Metric, ...]:
        """Return an instance of every metric."""
        return tuple(
            entry.plugin() for entry in self.entries.values() if issubclass(entry.plugin, Metric)
        )

    def find(self, kind: str, name: str) -> type[Plugin]:
        """Return a plugin class, or raise InputError with the nearest name."""
        wanted = name.strip().lower()
        if entry := self.entries.get((kind, wanted)):
            return entry.plugin
        hint = suggest(wanted, self.names(kind))
        if others := [of_kind for of_kind, known in self.entries if known == wanted]:
            hint = f"That is a plugin of the kind '{others[0]}'. {hint}"
        raise InputError(" ".join([f"There is no {kind} '{name}'.", hint, *self.faults]))

    def add(self, plugins: Iterable[object], source: str) -> None:
        """Take each plugin class that is sound and whose name is free."""
        self.faults += [fault for plugin in plugins if (fault := self.take(plugin, source))]

    def take(self, plugin: object, source: str) -> str | None:
        """Take a plugin class, or return a sentence on why it is left out."""
        if fault := fault_of(plugin):
            return f"A plugin from {source} is left out: {fault}."
        assert isinstance(plugin, type) and issubclass(plugin, Plugin)
        first = self.entries.setdefault((plugin.kind, plugin.name.lower()), Entry(plugin, source))
        if first.plugin is plugin:
            return None
        return (
            f"The {plugin.kind} '{plugin.name}' from {source} is left out:"
            f" {first.source} has one of that name. Rename one of them."
        )


@cache
def installed() -> Registry:
    """Return the plugins of the entry-point group `mixnet`. Each fault is logged as a warning.

    Built-in plugins load first, so that no package can take the place of a benchmark method.
    """
    registry = Registry()
    points = entry_points(group="mixnet")
    for point in sorted(points, key=_loading_order):
        source = " ".join(_package(point)).strip()
        try:
            registry.add(offered_by(point.load()), source)
        except (Exception, SystemExit) as error:
            if is_our_exit(error):
                raise
            registry.faults.append(
                f"The entry point '{point.name}' of {source} is left out: {describe(error)}."
            )
    for fault in registry.faults:
        _log.warning("%s", fault)
    return registry


def offered_by(module: object) -> list[object]:
    """Return what a module's hook offers. Each module has a manager of its own, to fail alone."""
    manager = pluggy.PluginManager("mixnet")
    manager.add_hookspecs(_Hooks)
    manager.register(module)
    answers = manager.hook.mixnet_plugins()
    if not answers:
        raise LookupError("no function mixnet_plugins, marked @mixnet.hookimpl, returns a list")
    return list(answers[0])


def _loading_order(point: EntryPoint) -> tuple[bool, str, str]:
    name = _package(point)[0]
    return name != DISTRIBUTION, name, point.name


def _package(point: EntryPoint) -> tuple[str, str]:
    return _name_and_version(point.dist) if point.dist else (point.module, "")


@cache
def _name_and_version(package: Distribution) -> tuple[str, str]:
    """Each look parses the package's whole description again."""
    return package.name, package.version


def fault_of(plugin: object) -> str | None:
    """Return why something is no plugin class that a scenario can name, or None if it is."""
    if not (isinstance(plugin, type) and issubclass(plugin, tuple(ALL_KINDS.values()))):
        return f"{plugin!r} is no subclass of an interface such as mixnet.RouteDesigner"
    name = getattr(plugin, "name", None)
    if not (isinstance(name, str) and name):
        return f'{plugin.__name__} needs a line such as name = "my-idea", with no type annotation'
    if issubclass(plugin, Metric) and isinstance(plugin.trip_columns, str):
        return f"'{name}' needs a tuple for trip_columns, such as ({plugin.trip_columns!r},)"
    if issubclass(plugin, Reader) and (plugin.read, plugin.read_source) == _NO_READING:
        return f"'{name}' lacks the method read"
    if inspect.isabstract(plugin):
        return f"'{name}' lacks the method {', '.join(sorted(vars(plugin)['__abstractmethods__']))}"
    return None
