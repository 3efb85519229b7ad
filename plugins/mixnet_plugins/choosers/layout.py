"""The lines and the riders as plain arrays. A place is a position on the routes laid end to end."""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array

MOST_RIDES = 3
_ROUNDING_S = 5e-4


class Places(NamedTuple):
    """Line `l` has the places from `start[l]` up to `start[l + 1]`. The rest goes by place.

    A `run` is one direction of one line: nobody stays on board from one run to the next.
    """

    start: Array
    line: Array
    run: Array
    node: Array
    offset_s: Array
    is_open: Array

    @staticmethod
    def of(routes: tuple[mixnet.Route, ...]) -> "Places":
        """Lay the routes end to end."""
        sizes = [len(route.nodes) for route in routes]
        line = np.repeat(np.arange(len(routes)), sizes)
        direction, node, offset_s, is_open = (
            np.concatenate([getattr(route, column) for route in routes])
            for column in ("direction", "nodes", "offset_s", "is_open")
        )
        return Places(np.cumsum([0, *sizes]), line, 2 * line + direction, node, offset_s, is_open)

    def rides(self, journeys: Array) -> mixnet.Rides:
        """Return the rides of `journeys`, as `no_journeys` lays them out."""
        request, leg = np.nonzero(journeys[:, :, 0] >= 0)
        board, alight = journeys[request, leg].T
        line = self.line[board]
        first = self.start[line]
        return mixnet.Rides(request=request, line=line, board=board - first, alight=alight - first)


def no_journeys(count: int) -> Array:
    """Return, per rider and ride, the places of boarding and alighting: -1 where there is none."""
    return np.full((count, MOST_RIDES, 2), -1, np.int64)


def longest_drive_s(problem: mixnet.ChoiceProblem) -> Array:
    """Return, per request, how long its buses may drive in all."""
    return problem.direct_s + problem.rules.limits.max_delay_s + _ROUNDING_S


def surroundings(problem: mixnet.ChoiceProblem, nodes: Array) -> tuple[Array, Array, Array]:
    """Return every walk from `nodes`, nearest first: its index there, its end, and its cost."""
    index, end, walk_s = problem.walks.all_from(nodes)
    return index.astype(np.int64), end, problem.rules.costs.riders(walk_s=walk_s.astype(float))
