"""Tell formats by their content, and hand each file to its reader."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import attrs

from mixnet.inputs.context import DemandContext
from mixnet.inputs.in_memory import InMemory
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.packed import is_archive, on_disk
from mixnet.inputs.streets import Streets
from mixnet.inputs.trips import Trips
from mixnet.interfaces.plugin import Plugin, blame, require
from mixnet.interfaces.readers import DemandReader, NetworkReader

# Modules of `formats`, each with `recognises(path)` and `read(path, ...)`. The rest are tables.
_NETWORK_FORMATS = ("osm", "graphml", "matsim_network", "tntp_network")
_DEMAND_FORMATS = ("matsim_plans", "tntp_trips")


def read_streets(settings: NetworkSettings, readers: Sequence[Plugin]) -> Streets:
    """Read `settings.path`."""
    source = settings.path
    if isinstance(source, InMemory):
        return _format("graph").read(source.value, settings, str(source))
    assert source is not None
    if graph := _ask(readers, NetworkReader, source):
        streets = _format("graph").read(graph.value, settings, str(source))
        return attrs.evolve(streets, files=_files(source))
    with _contents(source) as path:
        streets = _first_for(path, _NETWORK_FORMATS, "network_tables").read(path, settings)
    return streets if path == source else attrs.evolve(streets, files=(source,))


def read_trips(context: DemandContext, readers: Sequence[Plugin]) -> Trips:
    """Read `context.settings.path`."""
    source = context.settings.path
    if source == "synthetic":
        return _format("synthetic").read(context)
    if isinstance(source, InMemory):
        return _format("demand_table").read(source, context)
    assert isinstance(source, Path)
    if frame := _ask(readers, DemandReader, source):
        trips = _format("demand_table").read(frame, context)
        return attrs.evolve(trips, files=(*_files(source), *trips.files))
    return _first_for(source, _DEMAND_FORMATS, "demand_table").read(source, context)


def _format(name: str) -> Any:
    """Readers load when they are needed, since some bring heavy libraries."""
    return import_module(f"mixnet.inputs.formats.{name}")


def _first_for(path: Path, names: Sequence[str], otherwise: str) -> Any:
    return _format(next((name for name in names if _format(name).recognises(path)), otherwise))


def _ask(readers: Sequence[Plugin], kind: type, source: Path) -> InMemory | None:
    for reader in readers:
        if isinstance(reader, kind):
            with on_disk(source) as path, blame(reader):
                if (answer := reader.read(path)) is not None:  # type: ignore[attr-defined]
                    is_graph = InMemory.accepts(answer) and hasattr(answer, "is_directed")
                    fits = (
                        is_graph
                        if kind is NetworkReader
                        else InMemory.accepts(answer) and not is_graph
                    )
                    wanted = "networkx graph" if kind is NetworkReader else "data frame"
                    require(fits, f"expected a {wanted} or None, got {type(answer).__name__}")
                    return InMemory(answer)
    return None


@contextmanager
def _contents(source: Path) -> Iterator[Path]:
    """A zip of several files is read as a folder. Readers unpack single files as they go."""
    if is_archive(source):
        with on_disk(source) as folder:
            yield folder
    else:
        yield source


def _files(source: Path) -> tuple[Path, ...]:
    return tuple(
        p for p in (sorted(source.iterdir()) if source.is_dir() else [source]) if p.is_file()
    )
