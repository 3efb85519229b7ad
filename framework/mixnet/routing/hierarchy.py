"""A contraction hierarchy, and the sweeps that read many driving times off it at once.

Every shortest path has a twin in the hierarchy that first climbs in importance and then descends.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mixnet.jit import in_parallel, inline_kernel, leaf_kernel
from mixnet.model.arrays import Array, ints
from mixnet.routing.contraction import contract
from mixnet.routing.graph import UNREACHED, Graph

_SWEEP_WIDTH = 32
"""Sources per sweep of all nodes: enough for vector instructions, and few enough for the cache."""

_CORE_SWEEP_WIDTH = 1024
"""Sources per sweep within a table. Each row then gets a whole page of memory at a time."""


class Hierarchy(NamedTuple):
    """`rank` is 0 for the most important node. The graphs are over ranks.

    `up` holds the arcs from each node to more important ones, `down` those into it from them.
    """

    rank: Array
    up: Graph
    down: Graph

    @staticmethod
    def of(graph: Graph) -> "Hierarchy":
        """Contract a graph."""
        return _contracted(*(ints(array).tobytes() for array in graph))

    def reversed(self) -> "Hierarchy":
        """Return the hierarchy of the graph with every arc turned round."""
        return Hierarchy(self.rank, self.down, self.up)

    def table_ms(self, sources: Array, targets: Array) -> Array:
        """Return the times as 32-bit integers, with a row per target and a column per source."""
        table, by_rank = np.empty((len(targets), len(sources)), np.int32), np.arange(len(self.rank))
        columns, rows = self.rank[sources], self.rank[targets]

        def fill(start: int, stop: int) -> None:
            to_all = np.empty((len(by_rank), stop - start), np.int32)
            self._sweep(columns[start:stop], by_rank, to_all, 0)
            table[:, start:stop] = to_all[rows]

        in_parallel(fill, len(sources), chunk=_SWEEP_WIDTH)
        return table

    def core_table_ms(self, core: Array) -> Array:
        """Return `table_ms(core, core)`, sooner. No arc may lead up or down out of the core."""
        table, ranks = np.empty((len(core), len(core)), np.int32), self.rank[core]
        row_of = np.full(len(self.rank), -1)
        row_of[ranks] = np.arange(len(core))

        def fill(start: int, stop: int) -> None:
            self._sweep(ranks[start:stop], row_of, table, start)

        in_parallel(fill, len(core), chunk=_CORE_SWEEP_WIDTH)
        return table

    def _sweep(self, sources: Array, row_of: Array, table: Array, first_column: int) -> None:
        is_reached = np.zeros(len(self.rank), bool)
        _sweep(self.up, self.down, sources, row_of, table, first_column, is_reached)


@lru_cache(maxsize=3)
def _contracted(*graph: bytes) -> Hierarchy:
    """A run and each check of it ask for the same three: its roads, all streets, and the walks."""
    rank, up, down = contract(Graph(*(ints(np.frombuffer(part, np.int64)) for part in graph)))
    return Hierarchy(ints(rank), up, down)


@leaf_kernel
def _sweep(
    up: Graph,
    down: Graph,
    sources: Array,
    row_of: Array,
    table: Array,
    first: int,
    is_reached: Array,
) -> None:
    """Fill a column for each source, from `first` on: one pass up the ranks, and one down.

    `row_of` gives each rank's row of the table, or -1 for none.
    """
    end = first + len(sources)
    for column, source in enumerate(sources):
        _reach(table[row_of[source], first:end], is_reached, source)
        table[row_of[source], first + column] = 0
    for node in range(len(row_of) - 1, -1, -1):
        if is_reached[node]:
            for arc in range(up.start[node], up.start[node + 1]):
                above = table[row_of[up.head[arc]], first:end]
                _reach(above, is_reached, up.head[arc])
                _relax(above, table[row_of[node], first:end], up.ms[arc])
    for node, row in enumerate(row_of):
        if row >= 0:
            own = table[row, first:end]
            _reach(own, is_reached, node)
            for arc in range(down.start[node], down.start[node + 1]):
                _relax(own, table[row_of[down.head[arc]], first:end], down.ms[arc])


@inline_kernel
def _reach(row: Array, is_reached: Array, node: int) -> None:
    """Clear a node's row when it is first used."""
    if not is_reached[node]:
        is_reached[node] = True
        for column in range(len(row)):
            row[column] = UNREACHED


@inline_kernel
def _relax(best: Array, via: Array, arc_ms: int) -> None:
    for column in range(len(best)):
        best[column] = min(best[column], np.int32(via[column] + arc_ms))
