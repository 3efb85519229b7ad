"""The best sets that the kernels have scored, over the whole range of Co."""

import math
from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, leaf_kernel
from mixnet_plugins.designers.annealing.rows import copy_routes

_BIN_RATIO = 1.002
"""Within so narrow a range of Co one set is kept. Up to 500, each whole minute has its own."""


class Archive(NamedTuple):
    """The set with the least Cp in each narrow range of Co, and its `scores`: Cp and Co."""

    sets: Array
    scores: Array
    least_min: float

    @staticmethod
    def of(shape: tuple[int, ...], link_min: Array) -> "Archive":
        """Return an empty archive, for sets of this shape."""
        times = link_min[np.isfinite(link_min) & (link_min > 0)]
        least_min = times.min(initial=1.0)
        most_min = times.max(initial=1.0) * math.prod(shape)
        bins = int(math.log(most_min / least_min, _BIN_RATIO)) + 2
        return Archive(np.zeros((bins, *shape), np.int16), np.full((bins, 2), np.inf), least_min)

    def front(self) -> Array:
        """Return the places of the sets that no other beats in both, from the least Co."""
        passenger_min = self.scores[:, 0]
        lowest_before = np.minimum.accumulate(np.append(np.inf, passenger_min[:-1]))
        return np.flatnonzero(passenger_min < lowest_before)

    def routes(self, place: int) -> Array:
        """Return a copy of one set."""
        return self.sets[place].astype(np.int64)

    def best(self, operator_weight: float) -> Array:
        """Return the set with the least Cp plus so many times Co."""
        front = self.front()
        return self.routes(front[(self.scores[front] * (1, operator_weight)).sum(axis=1).argmin()])


@leaf_kernel
def offer(archive: Archive, routes: Array, passenger_min: float, operator_min: float) -> None:
    """Keep a set if it is the best in its range. Of equal Cp, the lower Co is better."""
    place = int(math.log(max(operator_min / archive.least_min, 1.0)) / math.log(_BIN_RATIO))
    if (passenger_min, operator_min) < (archive.scores[place, 0], archive.scores[place, 1]):
        archive.scores[place, 0], archive.scores[place, 1] = passenger_min, operator_min
        copy_routes(routes, archive.sets[place])
