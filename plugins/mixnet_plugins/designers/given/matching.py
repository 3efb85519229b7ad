"""Find the path along the streets that a shape, or a row of stops, stands for.

A Viterbi pass picks an arc for each sample of the shape. A sample earns more the nearer its arc is,
and a move between two samples costs what the drive differs from the shape in length. The pass may
skip samples and may start and end anywhere, so it bridges faults and clips what is off the map.
"""

from itertools import pairwise

import attrs
import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from mixnet.kernels import Array
from mixnet_plugins.designers.given.street_map import StreetMap, along_m, resample

_SPACING_M = 50.0
_CANDIDATES = 6
_SHAPE_REACH, _STOP_REACH = 20, 3  # the most samples that one move advances
_STOP_WORTH_M = 2000.0  # a stop is worth a long way round
_DETOUR_COST = 0.5  # per metre, where a metre of shape that is followed exactly earns 1
_LOSS_AWAY = 0.75  # of a point's worth, where its arc lies as far away as is allowed
_CORRIDOR_M = 600.0
_USUAL_DETOUR_M = 1000.0  # longer ones are searched only for a line that may need one
_TERMINUS_M = 150.0  # a shape may run on so far past its last stop, to where the bus turns
_SHORTER_IS_BETTER = 0.01  # per metre, so that of two passes by a terminus the nearer one counts
_SAME_PLACE_M = 0.05  # GTFS coordinates with 7 decimals are good to a centimetre

_Place = tuple[int, int]
"""A sample, and one of its candidates."""


@attrs.frozen(eq=False)
class Match:
    """A path, the points that it stands for, and how much of the line it leaves out at the ends."""

    nodes: Array
    covered: Array
    covered_m: float
    cut_m: float
    is_exact: bool = False


def between_termini(shape: Array, stops: Array, within_m: float) -> Array:
    """Return the part of a shape that a trip runs. A short trip may share a long one's shape."""
    points, at_m, _ = resample(shape, _SPACING_M / 2)
    # For each point, the best way to place the stops so far in order, with the latest one there.
    total, start = (
        np.hypot(*(points - stops[0]).T) - _SHORTER_IS_BETTER * at_m,
        np.arange(len(at_m)),
    )
    for stop in stops[1:]:
        least = np.minimum.accumulate(total)
        before = np.maximum.accumulate(np.where(total == least, np.arange(len(at_m)), 0))
        total, start = least + np.hypot(*(points - stop).T), start[before]
    last = int(np.argmin(total + _SHORTER_IS_BETTER * at_m))
    first, ends_m = start[last], [0.0, at_m[-1]]
    for end, (point, stop) in enumerate(((first, stops[0]), (last, stops[-1]))):
        is_at_stop = np.hypot(*(points[point] - stop)) <= within_m
        if first < last and is_at_stop and abs(at_m[point] - ends_m[end]) > _TERMINUS_M:
            ends_m[end] = at_m[point]
    corners_m = along_m(shape)
    if ends_m == [0.0, at_m[-1]]:
        return shape
    kept_m = np.r_[
        ends_m[0], corners_m[(corners_m > ends_m[0]) & (corners_m < ends_m[1])], ends_m[1]
    ]
    return np.column_stack([np.interp(kept_m, corners_m, axis) for axis in shape.T])


def match_shape(streets: StreetMap, shape: Array, within_m: float) -> Match | None:
    """Return the best path for a shape, or None if no street is near."""
    points, at_m, headings = resample(shape, _SPACING_M)
    if (nodes := _drawn_through(streets, shape)) is not None:
        return Match(nodes, points, at_m[-1], 0.0, is_exact=True)
    away_m, _ = KDTree(points).query(streets.xy, distance_upper_bound=_CORRIDOR_M)
    near = streets.near(points, headings, within_m, _CANDIDATES)
    trellis = _Trellis(streets, *near, at_m, corridor=np.flatnonzero(np.isfinite(away_m)))
    return trellis.best(points, _SPACING_M, within_m, _SHAPE_REACH)


def match_stops(streets: StreetMap, stops: Array, within_m: float) -> Match | None:
    """Return the best path past the stops, or None if fewer than two are near a street."""
    near = streets.near(stops, None, within_m, 2 * _CANDIDATES)
    trellis = _Trellis(streets, *near, along_m(stops), corridor=np.arange(len(streets.xy)))
    return trellis.best(stops, _STOP_WORTH_M, 4 * within_m, _STOP_REACH)


def _drawn_through(streets: StreetMap, shape: Array) -> Array | None:
    """Return the nodes of a shape that was drawn on this very network, else None."""
    hits = streets.nodes.query_ball_point(shape, _SAME_PLACE_M, return_sorted=True)
    if not (hits[0] and hits[-1]):
        return None
    reached = [(0, [node]) for node in hits[0]]  # the last point of each path, and its nodes
    reach = streets.bend_count.max() + 1
    for point in range(1, len(shape)):
        reached = [(at, path) for at, path in reached if point - at <= reach]
        for node in hits[point] if reached else ():
            arcs = streets.arcs_between([path[-1] for _, path in reached], [node] * len(reached))
            leading = [
                path
                for (at, path), arc in zip(reached, arcs, strict=True)
                if arc >= 0 and 0 < point - at <= streets.bend_count[arc] + 1
            ]
            if leading:
                reached.append((point, [*max(leading, key=len), node]))
    whole = [path for at, path in reached if at == len(shape) - 1]
    return np.array(max(whole, key=len)) if whole else None


class _Trellis:
    """Candidate places, a row per sample, and the drives between them within a corridor."""

    def __init__(
        self,
        streets: StreetMap,
        arcs: Array,
        offset_m: Array,
        away_m: Array,
        at_m: Array,
        corridor: Array,
    ) -> None:
        self.streets, self.arcs, self.offset_m = streets, arcs, offset_m
        self.away_m, self.at_m = away_m, at_m
        tail, head = streets.tail[arcs], streets.head[arcs]
        self.nodes = np.union1d(corridor, [tail, head])
        sources, source = np.unique(np.searchsorted(self.nodes, head), return_inverse=True)
        self.source, self.target = source.reshape(arcs.shape), np.searchsorted(self.nodes, tail)
        self.graph, self.sources = streets.graph[self.nodes][:, self.nodes], sources
        self.rest_m = streets.length_m[arcs] - offset_m

    def best(self, points: Array, worth_m: float, scale_m: float, reach: int) -> Match | None:
        """Return the path of the chain of places that earns most.

        Drives are first searched up to a limit, and all longer ones count as that long. This
        flatters them, so a best chain that takes none of them is the best without the limit too.
        """
        score = worth_m * (1 - _LOSS_AWAY * self.away_m / scale_m)
        longest_move_m = (self.at_m - self.at_m[(np.arange(len(score)) - reach).clip(0)]).max()
        for limit_m in (longest_move_m + _USUAL_DETOUR_M, np.inf):
            self.limit_m = limit_m
            self.between_m, self.before = dijkstra(
                self.graph, indices=self.sources, return_predecessors=True, limit=limit_m
            )
            chain = self._chain(score.copy(), reach)
            drives_m = [
                self.between_m[self.source[a], self.target[b]] for a, b in self._moves(chain)
            ]
            if np.isfinite(drives_m).all():
                break
        if len(chain) < 2 or len(nodes := self._path(chain)) < 2:
            return None
        first, last = chain[0][0], chain[-1][0]
        covered_m = self.at_m[last] - self.at_m[first]
        return Match(nodes, points[first : last + 1], covered_m, self.at_m[-1] - covered_m)

    def _chain(self, score: Array, reach: int) -> list[_Place]:
        width = score.shape[1]
        previous = np.full(score.shape, -1)
        for sample in (np.flatnonzero(np.isfinite(score[1:, 0])) + 1).tolist():
            earlier = slice(max(sample - reach, 0), sample)
            shape_m = self.at_m[sample] - self.at_m[earlier, None, None]
            cost = _DETOUR_COST * np.abs(self._drive_m(earlier, sample) - shape_m)
            totals = (score[earlier, :, None] - cost).reshape(-1, width)
            gain = totals.max(axis=0)
            previous[sample] = np.where(gain > 0, earlier.start * width + totals.argmax(axis=0), -1)
            score[sample] += np.maximum(gain, 0)
        chain, place = [], int(score.argmax())
        while place >= 0:
            chain.append(divmod(place, width))
            place = int(previous.flat[place])
        return chain[::-1]

    def _drive_m(self, earlier: slice, sample: int) -> Array:
        ahead_m = self.offset_m[sample] - self.offset_m[earlier, :, None]
        stays = (self.arcs[earlier, :, None] == self.arcs[sample]) & (ahead_m >= 0)
        between_m = self.between_m[self.source[earlier, :, None], self.target[sample]]
        between_m = np.minimum(between_m, self.limit_m)
        round_m = self.rest_m[earlier, :, None] + between_m + self.offset_m[sample]
        return np.where(stays, ahead_m, round_m)

    def _moves(self, chain: list[_Place]) -> list[tuple[_Place, _Place]]:
        """Return the steps of a chain that leave their arc."""
        return [
            (here, there)
            for here, there in pairwise(chain)
            if self.arcs[here] != self.arcs[there] or self.offset_m[there] < self.offset_m[here]
        ]

    def _path(self, chain: list[_Place]) -> Array:
        """Each end of the path is the nearer end of its arc."""
        first, last, streets = chain[0], chain[-1], self.streets
        path = [streets.tail[self.arcs[first]], streets.head[self.arcs[first]]]
        for here, there in self._moves(chain):
            before, backward = self.before[self.source[here]], [self.target[there]]
            while before[backward[-1]] >= 0:
                backward.append(before[backward[-1]])
            path += [*self.nodes[backward[-2::-1]], streets.head[self.arcs[there]]]
        start = int(self.offset_m[first] > self.rest_m[first])
        return np.array(path[start : len(path) - int(self.offset_m[last] < self.rest_m[last])])
