"""What a timetable costs beyond its plan, because riders come at random and hold buses up.

All of it grows with a line's *hold-up*: the time that its riders keep one bus at stops during a
cycle, in headways. The constants were fitted on simulations of three generated cities, one of each
kind and all with seed 7, on which no result is reported.
"""

import numpy as np

from mixnet.jit import inline_kernel

_EVEN_WAIT = 0.9
"""Where buses keep their headway, riders wait this share of half of it. Some take the first of
several lines, and some come while the doors are open."""

_BUNCHING = 0.036
"""A late bus finds more riders, and gets later. The wait grows with the square of the hold-up."""

_SLOWEST_CYCLE = 3.0
"""By so many standard deviations of its riders, the slowest cycle of a period tops the mean."""

LEADING_SHARE = 0.2
"""At each end of the day, a bus runs this share of a cycle more to lead in or out."""


@inline_kernel
def wait_factor(hold_up: float) -> float:
    """Return the mean wait, in halves of the headway."""
    return _EVEN_WAIT + _BUNCHING * hold_up**2


@inline_kernel
def reserve(hold_up: float, riders_per_cycle: float) -> float:
    """Return the buses that the slowest cycle takes beyond the mean one.

    Where the planned fleet falls short of that, the simulation calls spares.
    """
    return float(_SLOWEST_CYCLE * hold_up / np.sqrt(max(riders_per_cycle, 1.0)))
