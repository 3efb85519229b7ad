"""Random changes to one line."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

import mixnet
from mixnet.kernels import Array, kernel


class Moves:
    """Each move returns a new line, or None if what it drew is no line."""

    def __init__(self, problem: mixnet.DesignProblem) -> None:
        self._problem, self._roads, self._rng = problem, problem.roads, problem.rng
        self._place_m = problem.network.xy_m @ np.array([1, 1j])
        demand = problem.demand
        self._ends = problem.roads.nearest[np.array([demand.origin, demand.destination])]

    def along_trip(self, requests: Array) -> mixnet.Line | None:
        """Draw a line from one request's origin to its destination, and on to another's end."""
        origin, destination = self._ends[:, self._pick(requests)]
        waypoints = [origin, destination]
        if self._rng.random() < 0.5:
            waypoints.append(self._end_near(destination, requests))
        return self._line(self._roads.shortest_path(*waypoints), None)

    def along_path(self, requests: Array) -> mixnet.Line | None:
        """Draw a line along one request's tracked path, from door to door."""
        request = self._pick(requests)
        origin, destination = self._ends[:, request]
        path = self._problem.tracked_paths[request]
        return self._line(self._roads.shortest_path(origin, *path, destination), None)

    def extend(self, line: mixnet.Line, requests: Array) -> mixnet.Line | None:
        """Move one terminus to a place nearby, or towards where some of the requests go."""
        out, back = self._either_end(line)
        reach = int(self._rng.integers(1, 12 if self._rng.random() < 0.7 else len(out) // 2 + 2))
        leave = max(0, len(out) - reach)
        terminus = self._place_near(out[-1], requests)
        rejoin = self._nearest_place(back, out[leave])
        return self._line(
            self._join(out[: leave + 1], [terminus]), self._join([terminus], back[rejoin:])
        )

    def trim(self, line: mixnet.Line, requests: Array) -> mixnet.Line | None:
        """Turn round earlier at one end."""
        out, back = self._either_end(line)
        out = out[: max(1, len(out) - int(self._rng.geometric(4 / (len(out) / 3 + 4))))]
        return self._line(out, self._join(out[-1:], back[self._nearest_place(back, out[-1]) :]))

    def reroute(self, line: mixnet.Line, requests: Array) -> mixnet.Line | None:
        """Lead a stretch through another place or straighten it, one way or both."""
        out, back = self._either_end(line)
        middle = int(self._rng.integers(len(out)))
        before, after = self._rng.geometric(1 / self._pick((4, 12, 30)), 2)
        first, last = max(0, middle - before), min(len(out) - 1, middle + after)
        via = [self._place_near(out[middle], requests)] if self._rng.random() < 0.85 else []
        if self._rng.random() < 0.4:
            leave, rejoin = sorted(self._nearest_place(back, out[end]) for end in (first, last))
            back = self._join(back[: leave + 1], back[rejoin:], via)
        return self._line(self._join(out[: first + 1], out[last:], via), back)

    def swap_tails(self, one: mixnet.Line, other: mixnet.Line) -> list[mixnet.Line | None]:
        """Exchange the two lines' parts beyond a place where they come close."""
        (out_a, back_a), (out_b, back_b) = self._either_end(one), self._either_end(other)
        gap_m = np.abs(self._place_m[out_a, None] - self._place_m[out_b])
        blurred_m = gap_m + self._rng.exponential(300, (len(out_a), 1))
        i, j = divmod(int(blurred_m.argmin()), len(out_b))
        k, m = self._nearest_place(back_a, out_a[i]), self._nearest_place(back_b, out_b[j])
        return [
            self._line(
                self._join(out_a[: i + 1], out_b[j:]), self._join(back_b[: m + 1], back_a[k:])
            ),
            self._line(
                self._join(out_b[: j + 1], out_a[i:]), self._join(back_a[: k + 1], back_b[m:])
            ),
        ]

    def _line(self, out: Array, back: Array | None) -> mixnet.Line | None:
        """Where the way back has to run empty, mixnet chooses it."""
        out = _without_loops(out)
        if len(out) < 2:
            return None
        if self._problem.rules.buses.return_empty:
            return mixnet.Line(out)
        back = self._roads.shortest_path(out[-1], out[0]) if back is None else _without_loops(back)
        return mixnet.Line(out, back=back)

    def _either_end(self, line: mixnet.Line) -> tuple[Array, Array]:
        """Return the two directions in random order."""
        out, back = line.nodes, line.back
        if back is None:
            back = self._problem.route(line).nodes[len(out) :]
        return (out, back) if self._rng.random() < 0.5 else (back, out)

    def _join(self, head: ArrayLike, tail: ArrayLike, via: Sequence[int] = ()) -> Array:
        head, tail = np.asarray(head), np.asarray(tail)
        between = self._roads.shortest_path(head[-1], *via, tail[0])
        return np.concatenate([head[:-1], between, tail[1:]])

    def _pick(self, values: Sequence[int] | Array) -> int:
        return int(values[int(self._rng.integers(len(values)))])

    def _nearest_place(self, path: Array, node: int) -> int:
        return int(np.abs(self._place_m[path] - self._place_m[node]).argmin())

    def _place_near(self, node: int, requests: Array) -> int:
        """Return a node of the roads near `node`: any one, or an end of one of the requests."""
        if self._rng.random() < 0.35:
            return self._end_near(node, requests)
        nodes = self._roads.nodes
        drawn = nodes[
            self._rng.integers(len(nodes), size=len(nodes) // self._pick((4, 16, 64)) + 1)
        ]
        drawn = np.append(drawn[drawn != node], nodes[0])
        return int(drawn[self._nearest_place(drawn, node)])

    def _end_near(self, node: int, requests: Array) -> int:
        count = self._pick((2, 8, 32))
        drawn = self._ends[:, requests[self._rng.integers(len(requests), size=count)]].ravel()
        return int(drawn[self._nearest_place(drawn, node)])


@kernel
def _without_loops(path: Array) -> Array:
    """Cut out whatever lies between two visits to one node."""
    kept, size = np.empty_like(path), 0
    for node in path:
        place = 0
        while place < size and kept[place] != node:
            place += 1
        kept[place], size = node, place + 1
    return kept[:size]
