"""The sizes beyond which input is refused, before it takes the time or the memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import attrs

from mixnet.errors import InputError
from mixnet.model.option import option


@attrs.frozen(kw_only=True)
class Sizes:
    """The largest input that is taken. Each is above what a large city needs."""

    max_nodes: int = option(5_000_000, "Nodes of a network's files.", at_least=1)
    max_edges: int = option(15_000_000, "Edges of a network's files.", at_least=1)
    max_generated_nodes: int = option(1_000_000, "Nodes of a generated city.", at_least=1)
    max_rows: int = option(20_000_000, "Rows of a table, and trips before sampling.", at_least=1)
    max_trips: int = option(10_000_000, "Trips that are generated, or drawn and kept.", at_least=1)
    max_days: float = option(400.0, "Days from a run's first trip to its last.", above=0)
    max_cells: int = option(20_000_000, "Cells of a sheet, the empty ones too.", at_least=1)
    max_file_mb: float = option(4000.0, "Megabytes of a file, unpacked.", above=0)
    max_line_mb: float = option(500.0, "Megabytes of one line of a file.", above=0)
    max_sheet_mb: float = option(1000.0, "Megabytes of a workbook, unpacked.", above=0)


_IN_FORCE: ContextVar[Sizes] = ContextVar("sizes")


@contextmanager
def within(sizes: Sizes) -> Iterator[None]:
    """Hold all reading in a block to these sizes. Outside one, the defaults hold."""
    token = _IN_FORCE.set(sizes)
    try:
        yield
    finally:
        _IN_FORCE.reset(token)


def require_at_most(count: float, key: str, what: str, source: object, fix: str) -> None:
    """Raise InputError if `source` holds more of `what` than the key of `[sizes]` allows."""
    limit = getattr(_IN_FORCE.get(_DEFAULTS), key)
    if count > limit:
        raise InputError(
            f"{source} has more than {limit:,.10g} {what}, which is the limit. {fix}, or raise"
            f" sizes.{key}."
        )


def require_city_size(source: object, nodes: int, edges: int) -> None:
    """Raise InputError past the limits on streets. Readers call this while they read."""
    fix = "Cut out the city first (network.bbox does so for OpenStreetMap)"
    require_at_most(nodes, "max_nodes", "nodes", source, fix)
    require_at_most(edges, "max_edges", "edges", source, fix)


def require_few_rows(count: float, source: object, what: str = "rows") -> None:
    """Raise InputError past the limit on rows."""
    require_at_most(count, "max_rows", what, source, "Cut out the days that you need")


def require_few_trips(count: float, source: object) -> None:
    """Raise InputError past the limit on the trips that are made up."""
    fix = "Lower demand.requests, demand.scale or demand.sample_share"
    require_at_most(count, "max_trips", "trips to draw", source, fix)


def require_small_file(size: int, source: object) -> None:
    """Raise InputError past the limit on a file's bytes."""
    fix = "Cut out the area or the days that you need"
    require_at_most(size / 1e6, "max_file_mb", "MB when unpacked", source, fix)


_DEFAULTS = Sizes()
