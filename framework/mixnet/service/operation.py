"""What happens on a line, bus by bus, at a given frequency: the paper's section 5.2.2."""

import math
from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.jit import kernel
from mixnet.model.arrays import ROUNDING, Array, floats, ints, require_same_length
from mixnet.model.buses import Buses
from mixnet.model.rules import Rules
from mixnet.service.costs import BusRates, buses_needed, line_cost
from mixnet.service.lines import Route


@attrs.frozen(eq=False)
class Operation:
    """One line in one period. `ride_s` has an entry per rider; all of them wait `wait_s`.

    `in_service_s` is the time of all its trips, with that at stops, and `layover_s` what a
    bus has to spare between two cycles.
    """

    buses: int
    in_service_s: float
    peak_load: int
    wait_s: float
    ride_s: Array
    layover_s: float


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

    def __attrs_post_init__(self) -> None:
        require_same_length(time_s=self.time_s, board=self.board, alight=self.alight)
        if np.any(np.diff(self.time_s) < 0):
            raise ValueError("riders must come in order of their request times")
        on_route = (self.board >= 0) & (self.alight < len(self.route.nodes))
        if not np.all(on_route & (self.board < self.alight)):
            raise ValueError("riders must board at a position of the route and alight further on")

    @property
    def length_s(self) -> float:
        """The length of the period."""
        return self.end_s - self.start_s

    @property
    def least_departures(self) -> int:
        """The fewest departures that keep to the longest headway; none if nobody rides."""
        if not len(self.time_s):
            return 0
        return max(1, math.ceil(self.length_s / (60 * self._rules.max_headway_min) - ROUNDING))

    def buses(self, departures: int) -> int:
        """Return how many buses the departures take, with the time at stops and the layover."""
        if self._rules.stop_loss_s:  # the halts then depend on who shares a bus
            return self.operate(departures).buses
        return self._needs(departures, halts=0)[0]

    def operate(self, departures: int) -> Operation:
        """Cut the period into equal intervals, and give each one's riders a bus of their own."""
        peak_load, halts, ride_s, wait_s = 0, 0, floats([]), 0.0
        if len(self.time_s):
            bus = bus_numbers(self.time_s, self.start_s, self.end_s, departures)
            bus = bus if self._relief is None else (bus + self._relief) % departures
            (peak_load, halts, ride_s), wait_s = self._run(bus), self.length_s / departures / 2
        buses, in_service_s = self._needs(departures, halts)
        layover_s = max(buses * self.length_s - in_service_s, 0) / max(departures, 1)
        return Operation(buses, in_service_s, peak_load, wait_s, ride_s, layover_s)

    def departures_that_fit(self, at_least: int = 0) -> int:
        """Return the fewest departures, `at_least` or more, that keep to headway and capacity.

        A higher number need not fit too. It cuts the period at other times, and so may put riders
        on one bus who were on two.
        """
        if not len(self.time_s):
            return at_least
        capacity = self._rules.max_load
        on_busiest_arc = self.operate(1).peak_load
        first = max(at_least, self.least_departures, math.ceil(on_busiest_arc / capacity))
        for departures in range(first, max(first, math.ceil(self.length_s)) + 1):
            if self.operate(departures).peak_load <= capacity:
                return departures
        raise self._overfull()

    def _needs(self, departures: int, halts: int) -> tuple[int, float]:
        """Return the buses, and their time in service. A rider holds a bus up at both ends."""
        rules, driving_s = self._rules, departures * self.route.cycle_s
        in_service_s = driving_s + 2 * rules.dwell_s * len(self.time_s) + rules.stop_loss_s * halts
        return int(buses_needed(in_service_s, self.length_s, rules.layover_share)), in_service_s

    def _run(self, bus: Array) -> tuple[int, int, Array]:
        at_stops_s = float(self._rules.dwell_s), float(self._rules.stop_loss_s)
        if self._relief is None:
            return _run_buses(bus, self.board, self.alight, self.route.offset_s, *at_stops_s)
        order = bus.argsort(kind="stable")
        riders = bus[order], ints(self.board[order]), ints(self.alight[order])
        peak_load, halts, ride_s = _run_buses(*riders, self.route.offset_s, *at_stops_s)
        return peak_load, halts, ride_s[order.argsort()]

    @cached_property
    def _relief(self) -> Array | None:
        later = relief_buses(self.time_s, self._rules.max_load)
        return later if later.any() else None

    def _overfull(self) -> InputError:
        keys = "buses.max_capacity"
        if self._rules.max_load < self._rules.max_capacity:
            keys += ", buses.sizes or buses.max_load_share"
        return InputError(
            f"No frequency fits line '{self.route.name}' in the period from"
            f" {self.start_s / 3600:g} h: even a bus every second would be overfull."
            f" A bus holds {self._rules.max_load}. Raise {keys}."
        )


def seats_and_cost(
    periods: Sequence[PeriodDemand], operations: Sequence[Operation], rules: Rules
) -> tuple[int, float]:
    """Return the size of bus that a line takes for these operations, and what its buses cost."""
    seats = rules.buses.size_for(max(each.peak_load for each in operations), periods[0].route.seats)
    in_service_s = floats([each.in_service_s for each in operations])
    length_s = floats([period.length_s for period in periods])
    return int(seats), line_cost(BusRates.of(rules), seats, in_service_s, length_s)[1]


def bus_numbers(
    time_s: Array, start_s: Array | float, end_s: Array | float, count: Array | int
) -> Array:
    """Return which of a period's `count` departures takes a rider who sets out at `time_s`."""
    return np.floor((time_s - start_s) * count / (end_s - start_s) + ROUNDING).astype(np.int64)


def relief_buses(time_s: Array, max_load: int) -> Array:
    """Return how many buses after their own a line's riders take. They come in order of time.

    That is none, except in a crowd with one time stamp that a bus cannot hold, which is dealt out.
    """
    first, end = time_s.searchsorted(time_s), time_s.searchsorted(time_s, side="right")
    return (np.arange(len(time_s)) - first) % -((first - end) // max_load)


@kernel
def _run_buses(
    bus: Array, board: Array, alight: Array, offset_s: Array, dwell_s: float, stop_loss_s: float
) -> tuple[int, int, Array]:
    """Return the highest load of any bus, the halts of them all, and each rider's time on board.

    Riders sit through their own boarding and alighting, half of all else that holds the bus up at
    those two stops, and all of it at the stops between.
    """
    ride_s = np.empty(len(bus))
    boarding, alighting = np.zeros(len(offset_s), np.int64), np.zeros(len(offset_s), np.int64)
    mid_stop_s = np.empty(len(offset_s))  # when the bus is halfway through its halt at a position
    peak_load = all_halts = first = 0
    for last in range(len(bus)):
        boarding[board[last]] += 1
        alighting[alight[last]] += 1
        if last + 1 < len(bus) and bus[last + 1] == bus[last]:
            continue
        # The riders from `first` to `last` are all those of one bus. Drive it along the route.
        load = moves = halts = 0
        for position in range(len(offset_s)):
            moves_here = boarding[position] + alighting[position]
            mid_stop_s[position] = offset_s[position] + dwell_s * (moves + moves_here / 2)
            mid_stop_s[position] += stop_loss_s * (halts + (moves_here > 0) / 2)
            moves, halts = moves + moves_here, halts + (moves_here > 0)
            load += boarding[position] - alighting[position]
            peak_load = max(peak_load, load)
            boarding[position] = alighting[position] = 0
        for rider in range(first, last + 1):
            ride_s[rider] = mid_stop_s[alight[rider]] - mid_stop_s[board[rider]] + dwell_s
        first, all_halts = last + 1, all_halts + halts
    return peak_load, all_halts, ride_s
