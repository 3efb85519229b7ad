"""Ask the readers in turn, until one knows the file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from mixnet.errors import InputError
from mixnet.inputs.demand.table import TripTable
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.in_memory import InMemory
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.readers import DemandReader, NetworkReader, Reader
from mixnet.inputs.source import Source
from mixnet.inputs.streets.tables import StreetTables, from_networkx
from mixnet.inputs.tables.packed import is_archive, on_disk
from mixnet.inputs.tables.typed import read_frame
from mixnet.interfaces.plugin import Plugin, blame, require


@contextmanager
def street_tables(
    source: Source[NetworkSettings], readers: Sequence[Plugin]
) -> Iterator[StreetTables]:
    """Yield the tables of `network.path`. Errors raised inside name that, and no unpacked copy."""
    given = source.settings.path
    if isinstance(given, InMemory):
        yield _as_streets(given.value, given)
        return
    with _opened(source):
        reader, answer = _first_answer(source, readers, NetworkReader, "a network")
        with blame(reader):
            fits = isinstance(answer, StreetTables) or InMemory.is_graph(answer)
            require(fits, _expected("networkx graph, StreetTables", answer))
        yield _as_streets(answer, source.path)


@contextmanager
def trip_table(source: Source[DemandSettings], readers: Sequence[Plugin]) -> Iterator[TripTable]:
    """Yield the table of `demand.path`."""
    given = source.settings.path
    if isinstance(given, InMemory):
        yield TripTable(read_frame(given))
        return
    with _opened(source):
        reader, answer = _first_answer(source, readers, DemandReader, "demand")
        if isinstance(answer, TripTable):
            yield answer
            return
        with blame(reader):
            is_frame = InMemory.accepts(answer) and not InMemory.is_graph(answer)
            require(is_frame, _expected("data frame, TripTable", answer))
        yield TripTable(read_frame(InMemory(answer)))


@contextmanager
def _opened(source: Source[Any]) -> Iterator[None]:
    """A zip of several files is read as a folder. Readers unpack single files as they go."""
    archive = source.path
    if not is_archive(archive):
        yield
        return
    with on_disk(archive) as source.path:
        yield
        inside = source.path
    source.path = archive
    source._files[:] = [archive, *(file for file in source._files if inside not in file.parents)]


def _first_answer(
    source: Source[Any], readers: Sequence[Plugin], kind: type[Reader], what: str
) -> tuple[Reader, Any]:
    """Files that a reader opens, only to find them of another format, are not recorded."""
    asked = [reader for reader in readers if isinstance(reader, kind)]
    opened = len(source._files)
    for reader in asked:
        with blame(reader):
            answer = reader.read_source(source)
        if answer is not None:
            return reader, answer
        del source._files[opened:]
    formats = "; ".join(reader.formats for reader in asked if reader.formats)
    raise InputError(f"{source.path} is not {what} in a known format. mixnet reads: {formats}.")


def _as_streets(answer: Any, name: object) -> StreetTables:
    if isinstance(answer, StreetTables):
        return answer
    if InMemory.is_graph(answer):
        return from_networkx(answer, name)
    return StreetTables(nodes=None, edges=read_frame(InMemory(answer)), whole_streets=True)


def _expected(kinds: str, answer: object) -> str:
    return f"expected a {kinds} or None, got {type(answer).__name__}"
