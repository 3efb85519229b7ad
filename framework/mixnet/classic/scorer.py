"""Score sets of routes by the rules of Mumford (2013)."""

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mixnet.classic.instance import Instance
from mixnet.classic.scoring import TRANSFER_MIN, ScoreTables, Sweeps, score_sets, times_within
from mixnet.jit import in_parallel
from mixnet.model.arrays import Array, ints
from mixnet.service.lines import Line

Routes: TypeAlias = Sequence[Line | Sequence[int] | Array] | Array
"""Lines, or lists of nodes, or an array with a row of nodes per route that is filled up with -1."""

_SETS_PER_TASK = 512
_SAME_TIME = 1 + 1e-12
"""Sums of fractional times that differ by less are equal, but for rounding."""


class Score(NamedTuple):
    """The mean trip time (Cp), the routes' total time (Co), and the trips' shares by transfers.

    `unserved_share` has those with three or more, which count in Cp at their true time.
    """

    passenger_min: float
    operator_min: float
    direct_share: float
    one_transfer_share: float
    two_transfers_share: float
    unserved_share: float


class Scorer:
    """Scores sets of routes on one instance.

    Nodes are positions in the instance's matrices, from 0.
    Cp is infinite unless the routes join all nodes, and Co too unless they keep to the links. The
    number and length of the routes are not checked.
    """

    transfer_min = TRANSFER_MIN

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        matrices = instance.link_min, instance.shortest_min, instance.trips
        self._tables = ScoreTables(
            in_bytes=Sweeps.of(*matrices, in_bytes=True),
            in_floats=Sweeps.of(*matrices, in_bytes=False),
            has_whole_minutes=bool(np.all(instance.link_min[instance.is_link] % 1 == 0)),
            all_trips=float(instance.trips.sum()),
            tally=np.array([0, np.inf]),
        )
        self._of_thread = threading.local()

    def tables(self) -> ScoreTables:
        """Return the first argument of `mixnet.kernels.score_routes`. A thread needs its own."""
        return self._tables._replace(
            in_bytes=self._tables.in_bytes.with_own_room(),
            in_floats=self._tables.in_floats.with_own_room(),
        )

    def score(self, routes: Routes) -> Score:
        """Return all figures of one set of routes."""
        table = route_table(routes)
        passenger_min, operator_min = self.score_many(table[None])[0].tolist()
        if operator_min == np.inf:
            return Score(np.inf, np.inf, *[np.nan] * 4)
        return Score(passenger_min, operator_min, **transfer_shares(self, table))

    def score_many(self, sets: Sequence[Routes] | Array) -> Array:
        """Return a row of Cp and Co for each set, on all cores.

        An array by set, route and stop, filled up with -1, takes the least time to hand over.
        """
        found = np.empty((len(sets), 2))

        def work(start: int, stop: int) -> None:
            if not hasattr(self._of_thread, "tables"):
                self._of_thread.tables = self.tables()._replace(tally=np.array([0, np.inf]))
            score_sets(self._of_thread.tables, _set_table(sets[start:stop]), found[start:stop])

        in_parallel(work, len(sets), _SETS_PER_TASK)
        return found


def transfer_shares(scorer: Scorer, table: Array) -> dict[str, float]:
    """Return the last four fields of a Score. Of equally quick ways, the fewest rides count."""
    sweeps = scorer.tables().in_floats
    times = np.empty((4, *sweeps.start.shape))
    for most_rides, found in zip((1, 2, 3, scorer.instance.node_count), times, strict=True):
        times_within(sweeps, table, most_rides, found)
    too_few = np.isinf(times[:3]) | (times[:3] > times[3] * _SAME_TIME)
    trips = np.bincount(too_few.sum(axis=0).ravel(), sweeps.trips.ravel(), minlength=4)
    return dict(zip(Score._fields[2:], (trips / trips.sum()).tolist(), strict=True))


def route_table(routes: Routes) -> Array:
    """Return the routes as an array with a row for each, filled up with -1."""
    if isinstance(routes, np.ndarray) and routes.ndim == 2:
        return np.array(ints(routes))
    rows: list[Any] = [each.nodes if isinstance(each, Line) else each for each in routes]
    sizes = np.fromiter(map(len, rows), np.int64, len(rows))
    table = np.full((len(rows), sizes.max(initial=0)), -1)
    if len(rows):
        table[np.arange(table.shape[1]) < sizes[:, None]] = ints(np.concatenate(rows))
    return table


def route_lists(table: Array) -> list[list[int]]:
    """The reverse of `route_table`."""
    return [row[: [*row, -1].index(-1)] for row in table.tolist()]


def _set_table(sets: Sequence[Routes] | Array) -> Array:
    if isinstance(sets, np.ndarray) and sets.ndim == 3 and sets.dtype.kind == "i":
        return np.require(sets, np.int64, ["C", "W"])
    tables = [route_table(routes) for routes in sets]
    stacked = np.full((len(tables), *np.max([table.shape for table in tables], axis=0)), -1)
    for place, table in zip(stacked, tables, strict=True):
        place[: len(table), : table.shape[1]] = table
    return stacked
