"""What happened in a simulation."""

import attrs
import numpy as np

from mixnet.model.arrays import Array


@attrs.frozen(eq=False)
class Outcome:
    """All `visits`, vehicle by vehicle. The other arrays have a row per trip, by `caller`.

    `pick_up` and `drop_off` are rows of `visits`, or -1 where the rider walked instead.
    """

    visits: Array
    caller: Array
    origin: Array
    destination: Array
    requested_s: Array
    pick_up: Array
    drop_off: Array

    @staticmethod
    def of(visits: Array, caller: Array, *calls: Array) -> "Outcome":
        """Find each trip's two visits. The calls come in the order of the visits' riders."""
        rows = np.full((2, len(caller)), -1)
        for own, change in zip(rows, (1, -1), strict=True):
            found = np.flatnonzero(visits["change"] == change)
            own[visits["rider"][found]] = found
        order = np.argsort(caller, kind="stable")
        return Outcome(visits, *(column[order] for column in (caller, *calls, *rows)))
