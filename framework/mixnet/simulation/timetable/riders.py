"""Bus riders while they walk, wait and ride."""

from collections import defaultdict, deque
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from mixnet.journeys.strategies import ARRIVED, BusTrips, Strategies
from mixnet.model.arrays import Array
from mixnet.routing.city import City
from mixnet.simulation.clock import Clock, Turn
from mixnet.simulation.timetable.design import Design


@attrs.define(eq=False)
class Ride:
    """A rider on a trip, from the place `board` to the place `alight`."""

    rider: int
    trip: object
    option: int
    board: int
    alight: int
    start_s: float
    end_s: float = np.nan


class Walk(NamedTuple):
    """A walk to, between or from stops."""

    rider: int
    from_node: int
    to_node: int
    start_s: float
    duration_s: float


class LeftBehind(NamedTuple):
    """The first full bus that passed a rider at a stop, or the one after which they gave up."""

    rider: int
    trip: object
    place: int
    time_s: float
    gave_up: bool


@attrs.define(eq=False)
class _Waiting:
    """A rider at a stop, who stands in the queue of each line that they would take."""

    rider: int
    node: int
    since_s: float
    was_passed: bool = False
    is_over: bool = False


class Riders:
    """Follows each rider's strategy, and logs their `walks`, `rides` and being `left_behind`.

    A rider is a row of `trips`, and `doors` holds where each is bound in the end.
    `call_vehicle(rider, node, time_s)` asks the on-demand service to take one there from a stop.
    """

    def __init__(
        self,
        design: Design,
        city: City,
        trips: BusTrips,
        strategies: Strategies,
        doors: Array,
        clock: Clock,
        call_vehicle: Callable[[int, int, float], None],
    ) -> None:
        self.walks: list[Walk] = []
        self.rides: list[Ride] = []
        self.left_behind: list[LeftBehind] = []
        self._trips, self._strategies, self._clock = trips, strategies, clock
        self._city, self._doors, self._call_vehicle = city, doors, call_vehicle
        self._nodes = design.graph.node
        self._queues = defaultdict[int, deque[tuple[_Waiting, int]]](deque)
        self._under_way = np.bincount(trips.period, minlength=len(design.bounds_s))

    def any_under_way(self, last_period: int) -> bool:
        """Return whether anybody who set out in this period, or before, may still need a bus."""
        return bool(self._under_way[: last_period + 1].any())

    def set_out(self, rider: int, time_s: float) -> None:
        """Have a rider walk to their first stop."""
        wait = self._strategies.first_wait[rider]
        walk_s = float(self._strategies.first_walk_s[rider])
        self._walk_to_wait(rider, self._trips.origin[rider], wait, time_s, walk_s)

    def board(self, place: int, trip: object, time_s: float) -> Ride | None:
        """Return the ride of whoever has waited longest for this line at this place, if anybody."""
        queue = self._queues[place]
        while queue:
            waiting, option = queue.popleft()
            if not waiting.is_over:
                waiting.is_over, alight = True, int(self._strategies.alight[option])
                self.rides.append(Ride(waiting.rider, trip, option, place, alight, time_s))
                return self.rides[-1]
        return None

    def alight(self, ride: Ride, time_s: float) -> None:
        """End a ride. Its rider goes on to the next stop, to their door, or by feeder vehicle."""
        ride.end_s = time_s
        rider, node = ride.rider, self._nodes[ride.alight]
        walk_s = float(self._strategies.walk_s[ride.option])
        if (wait := self._strategies.next_wait[ride.option]) != ARRIVED:
            self._walk_to_wait(rider, node, wait, time_s, walk_s)
            return
        self._under_way[self._trips.period[rider]] -= 1
        if self._trips.is_fed_after[rider]:
            self._call_vehicle(rider, node, time_s)
        else:
            self.walks.append(Walk(rider, node, self._doors[rider], time_s, walk_s))

    def leave_behind(self, place: int, trip: object) -> None:
        """Note that a full bus leaves. Everybody waits for one more; then patience can run out."""
        now_s, queue = self._clock.now_s, self._queues[place]
        for waiting, _ in queue:
            if waiting.is_over:
                continue
            gives_up = waiting.was_passed and self._would_give_up(waiting)
            if gives_up or not waiting.was_passed:
                self.left_behind.append(LeftBehind(waiting.rider, trip, place, now_s, gives_up))
            waiting.was_passed, waiting.is_over = True, gives_up
            if gives_up:
                self._under_way[self._trips.period[waiting.rider]] -= 1
                self._call_vehicle(waiting.rider, waiting.node, now_s)
        self._queues[place] = deque(entry for entry in queue if not entry[0].is_over)

    def _would_give_up(self, waiting: _Waiting) -> bool:
        """A vehicle is no use to a rider who stands at the node that is nearest to their door."""
        has_waited = self._clock.now_s - waiting.since_s >= self._city.rules.limits.max_wait_s
        return has_waited and self._city.roads.nearest[self._doors[waiting.rider]] != waiting.node

    def _walk_to_wait(
        self, rider: int, from_node: int, wait: int, time_s: float, walk_s: float
    ) -> None:
        self.walks.append(Walk(rider, from_node, self._strategies.node[wait], time_s, walk_s))
        self._clock.at(time_s + walk_s, Turn.RIDER, self._join_queues, rider, wait)

    def _join_queues(self, rider: int, wait: int) -> None:
        strategies = self._strategies
        waiting = _Waiting(rider, strategies.node[wait], self._clock.now_s)
        for option in range(strategies.first_option[wait], strategies.first_option[wait + 1]):
            self._queues[int(strategies.board[option])].append((waiting, option))
