"""Teach the direct rides what they miss about transfers, from the sets that a search passes.

Some pairs of nodes seldom get their shortest path when they have to change, so they need a direct
ride more than others. And some pairs are often the first leg of other riders' only good way.
"""

import numpy as np

from mixnet.kernels import Array, kernel
from mixnet_plugins.designers.annealing.direct import DirectRides, set_aside

_WEIGHT_OF_NEWEST = 0.12
"""Each lesson takes this share of what is known, so the last ten or so count."""

_WEIGHT_OF_LEGS = 0.6
"""Riders who lose their first leg lose less than a whole transfer."""

_MOST_DETOUR = 2
"""In transfers. A set that strands some riders must not outweigh all other lessons."""


class Learner:
    """`rides` starts as a copy of the plain direct rides, and changes with each lesson."""

    def __init__(self, plain: DirectRides, transfer_min: float) -> None:
        self._plain, self._transfer_min = plain, transfer_min
        self._unbounded = plain._replace(with_transfer_min=np.full_like(plain.share, np.inf))
        self.rides = plain._replace(
            share=plain.share.copy(), with_transfer_min=plain.with_transfer_min.copy()
        )

    def learn(self, routes: Array) -> None:
        """Move the times with a transfer, and the shares, towards what these routes show."""
        plain = self._plain
        set_aside(self._unbounded, routes, -1)
        changing_min, legs = _changes(plain.otherwise_min, plain.share, self._transfer_min)
        most_min = plain.with_transfer_min + _MOST_DETOUR * self._transfer_min
        changing_min = changing_min.clip(plain.with_transfer_min, most_min)
        for known, shown in (
            (self.rides.with_transfer_min, (changing_min + changing_min.T) / 2),
            (self.rides.share, plain.share + _WEIGHT_OF_LEGS * (legs + legs.T)),
        ):
            known += _WEIGHT_OF_NEWEST * (shown - known)


@kernel
def _changes(direct_min: Array, share: Array, transfer_min: float) -> tuple[Array, Array]:
    """Return each pair's best time with a transfer, and the share that needs it as a first leg."""
    count, onward_min = len(share), direct_min + np.float32(transfer_min)
    for between in range(count):  # Floyd and Warshall
        for origin in range(count):
            first_min = onward_min[origin, between]
            for end in range(count):
                way_min = first_min + onward_min[between, end]
                onward_min[origin, end] = min(onward_min[origin, end], way_min)
    changing_min, legs = np.full_like(share, np.inf), np.zeros_like(share)
    for origin in range(count):
        for end in range(count):
            best_min, only = np.inf, -1
            for between in range(count):
                way_min = direct_min[origin, between] + onward_min[end, between]
                if way_min <= best_min and between != end:
                    best_min, only = way_min, between if way_min < best_min else -1
            changing_min[origin, end] = best_min
            if only >= 0 and best_min < direct_min[origin, end]:
                legs[origin, only] += share[origin, end]
    return changing_min, legs
