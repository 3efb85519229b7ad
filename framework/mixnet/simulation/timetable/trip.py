"""One bus on its way along one direction of a line."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import attrs

from mixnet.model.buses import Buses
from mixnet.simulation.clock import Clock, Turn
from mixnet.simulation.timetable.riders import Ride, Riders
from mixnet.simulation.timetable.schedule import Cycle


class Way(NamedTuple):
    """One direction of a line. `places` are its termini and stops, and `drive_s` leads to each."""

    direction: int
    places: list[int]
    drive_s: list[float]
    seats: int


class Halt(NamedTuple):
    """A bus at a place, with its `load` on leaving."""

    place: int
    arrive_s: float
    depart_s: float
    load: int


@attrs.define(eq=False)
class Trip:
    """Call `arrive` at the first stop. `on_end` gets the trip once it has left its last.

    A halt is half the stop loss, alighting one by one, boarding one by one, and the other half.
    A bus with nobody to set down or take up drives past, and may overtake.
    """

    way: Way
    cycle: Cycle
    _clock: Clock
    _riders: Riders
    _rules: Buses
    _on_end: Callable[["Trip"], None]
    halts: list[Halt] = attrs.field(init=False, factory=list)
    is_ridden: bool = attrs.field(init=False, default=False)
    _start_s: float = attrs.field(init=False, default=0.0)
    _call: int = attrs.field(init=False, default=0)
    _load: int = attrs.field(init=False, default=0)
    _bound_for: dict[int, list[Ride]] = attrs.field(init=False, factory=lambda: defaultdict(list))

    @property
    def duration_s(self) -> float:
        """The time from reaching the first stop to leaving the last."""
        return self.halts[-1].depart_s - self.halts[0].arrive_s

    def arrive(self) -> None:
        """Reach the next of the way's places, and halt if anybody gets off or on."""
        now_s, place = self._clock.now_s, self.way.places[self._call]
        if not self._call:
            self._start_s = now_s
        alighting = self._bound_for.pop(place, ())
        self._load -= len(alighting)
        doors_s = now_s + self._rules.stop_loss_s / 2
        for ride in alighting:
            doors_s += self._rules.dwell_s
            self._riders.alight(ride, doors_s)
        boarded = self._board(place, doors_s)
        if alighting or boarded:
            self._keep_doors_open(now_s, doors_s + boarded * self._rules.dwell_s)
        else:
            self._leave(now_s, now_s, has_halted=False)

    def _keep_doors_open(self, arrive_s: float, until_s: float) -> None:
        self._clock.at(until_s, Turn.BUS, self._close_doors, arrive_s)

    def _close_doors(self, arrive_s: float) -> None:
        """Take up those who came while the doors were open, or else leave."""
        now_s = self._clock.now_s
        if boarded := self._board(self.way.places[self._call], now_s):
            self._keep_doors_open(arrive_s, now_s + boarded * self._rules.dwell_s)
        else:
            self._leave(arrive_s, now_s + self._rules.stop_loss_s / 2, has_halted=True)

    def _board(self, place: int, from_s: float) -> int:
        """Take up riders in the order in which they came, while there is room. Return how many."""
        boarded = 0
        while self._is_in_service and self._load < self.way.seats:
            ride = self._riders.board(place, self, from_s + boarded * self._rules.dwell_s)
            if ride is None:
                break
            self._bound_for[ride.alight].append(ride)
            self._load, boarded, self.is_ridden = self._load + 1, boarded + 1, True
        return boarded

    @property
    def _is_in_service(self) -> bool:
        """A run's times start at midnight, so a trip that leads in before then takes nobody."""
        return self._start_s >= 0

    def _leave(self, arrive_s: float, depart_s: float, *, has_halted: bool) -> None:
        way, place = self.way, self.way.places[self._call]
        if self._load == way.seats:
            self._riders.leave_behind(place, self)
        is_last = self._call == len(way.places) - 1
        if has_halted or is_last or not self._call:
            self.halts.append(Halt(place, arrive_s, depart_s, self._load))
        if is_last:
            self._clock.at(depart_s, Turn.BUS, self._on_end, self)
        else:
            self._call += 1
            self._clock.at(depart_s + way.drive_s[self._call], Turn.BUS, self.arrive)
