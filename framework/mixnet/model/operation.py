"""What happens on a line, bus by bus, at a given frequency: the paper's section 5.2.2."""

import math

import attrs
import numpy as np

from mixnet.compiled import kernel
from mixnet.model.arrays import Array, floats, ints
from mixnet.model.lines import Route
from mixnet.model.rules import Buses


@attrs.frozen(eq=False, kw_only=True)
class Operation:
    """One line in one period. `ride_s` has an entry per rider; all of them wait `wait_s`."""

    buses: int
    peak_load: int
    wait_s: float
    ride_s: Array


@attrs.frozen(eq=False, kw_only=True)
class PeriodDemand:
    """The riders of one route in one period, in order of their request times."""

    route: Route
    start_s: float
    end_s: float
    time_s: Array = attrs.field(converter=floats)
    board: Array = attrs.field(converter=ints)
    alight: Array = attrs.field(converter=ints)
    _rules: Buses

    @property
    def length_s(self) -> float:
        """The length of the period."""
        return self.end_s - self.start_s

    @property
    def least_departures(self) -> int:
        """The fewest departures that keep to the longest headway; none if nobody rides."""
        if not len(self.time_s):
            return 0
        return max(1, math.ceil(self.length_s / (60 * self._rules.max_headway_min) - 1e-9))

    def buses(self, departures: int) -> int:
        """Return how many buses the departures take, with the riders' time at stops."""
        busy_s = departures * self.route.cycle_s + 2 * self._rules.dwell_s * len(self.time_s)
        return math.ceil(busy_s / self.length_s - 1e-9)

    def operate(self, departures: int) -> Operation:
        """Cut the period into equal intervals, and give each one's riders a bus of their own."""
        if not len(self.time_s):
            return Operation(buses=self.buses(departures), peak_load=0, wait_s=0, ride_s=floats([]))
        bus = bus_numbers(self.time_s, self.start_s, self.end_s, departures)
        route, dwell_s = self.route, float(self._rules.dwell_s)
        peak_load, ride_s = _run_buses(bus, self.board, self.alight, route.offset_s, dwell_s)
        wait_s = self.length_s / departures / 2
        return Operation(
            buses=self.buses(departures), peak_load=peak_load, wait_s=wait_s, ride_s=ride_s
        )


def bus_numbers(
    time_s: Array, start_s: Array | float, end_s: Array | float, count: Array | int
) -> Array:
    """Return which of a period's `count` departures takes a rider who sets out at `time_s`."""
    return np.floor((time_s - start_s) * count / (end_s - start_s) + 1e-9).astype(np.int64)


@kernel
def _run_buses(
    bus: Array, board: Array, alight: Array, offset_s: Array, dwell_s: float
) -> tuple[int, Array]:
    """Return the highest load of any bus, and each rider's time on board.

    Riders sit through their own boarding and alighting, half of the others' at those two stops,
    and all of it at the stops between.
    """
    ride_s = np.empty(len(bus))
    on, off = np.zeros(len(offset_s), np.int64), np.zeros(len(offset_s), np.int64)
    mid_stop_s = np.empty(len(offset_s))
    peak_load = first = 0
    for last in range(len(bus)):
        on[board[last]] += 1
        off[alight[last]] += 1
        if last + 1 < len(bus) and bus[last + 1] == bus[last]:
            continue
        load = moves = 0
        for position in range(len(offset_s)):
            here = on[position] + off[position]
            mid_stop_s[position] = offset_s[position] + dwell_s * (moves + here / 2)
            moves += here
            load += on[position] - off[position]
            peak_load = max(peak_load, load)
            on[position] = off[position] = 0
        for rider in range(first, last + 1):
            ride_s[rider] = mid_stop_s[alight[rider]] - mid_stop_s[board[rider]] + dwell_s
        first = last + 1
    return peak_load, ride_s
