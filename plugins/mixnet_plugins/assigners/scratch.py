"""Scratch buffers for trying riders in routes."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, kernel

GAP = np.dtype(
    [
        ("is_filled", np.bool_),
        ("leave_by_s", np.float64),  # to leave the call before; -inf if later gaps fail too
        ("least_cost", np.float64),  # of any drop-off, were that call left at time 0
        ("least_s", np.float64),  # from that call to the next, by way of any drop-off
        ("least_onward_s", np.float64),  # from reaching any drop-off to reaching the next call
        ("rest_cost", np.float64),  # of the later stops without the drive there, if none is delayed
        ("delay_price", np.float64),  # the later stops cost at least this per second
        ("free_until_s", np.float64),  # by which the next call is reached after this time
    ],
    align=True,
)


class Scratch(NamedTuple):
    """The rows have an entry per pick-up or per drop-off, and may be longer.

    `gaps.py` describes `gaps` and `drop_offs`, and `boarding.py` does `pick_ups` and `aboard`.
    """

    gaps: Array
    drop_offs: Array
    pick_ups: Array
    aboard: Array


@kernel
def new_scratch(route_size: int, most_stops: int) -> Scratch:
    """Return room for routes of at most this size, and riders with so many stops at each end."""
    return Scratch(
        np.empty(route_size, GAP),
        np.empty((route_size, 5, most_stops)),
        np.empty((4, most_stops)),
        np.empty((route_size, 3, most_stops)),
    )
