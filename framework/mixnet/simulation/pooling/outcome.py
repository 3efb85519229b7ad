"""What happened in a simulation."""

import attrs
import numpy as np

from mixnet.model.arrays import Array


@attrs.frozen(eq=False, kw_only=True)
class Outcome:
    """All `visits`, vehicle by vehicle. The other arrays have a row per trip.

    `pick_up` and `drop_off` are rows of `visits`.
    """

    visits: Array
    requested_s: Array
    pick_up: Array
    drop_off: Array

    @staticmethod
    def of(visits: Array, requested_s: Array) -> "Outcome":
        """Find each trip's two visits."""

        def rows(change: int) -> Array:
            found = np.flatnonzero(visits["change"] == change)
            return found[np.argsort(visits["rider"][found])]

        return Outcome(visits=visits, requested_s=requested_s, pick_up=rows(1), drop_off=rows(-1))
