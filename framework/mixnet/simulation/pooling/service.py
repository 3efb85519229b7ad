"""The on-demand service on the buses' clock: it learns of each request when that is made."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mixnet.model.arrays import Array, floats, ints
from mixnet.routing.city import City
from mixnet.simulation.clock import Clock, Turn
from mixnet.simulation.legs import on_demand_legs
from mixnet.simulation.pooling.dispatcher import Dispatcher
from mixnet.simulation.pooling.outcome import Outcome


class _Call(NamedTuple):
    request: int
    origin: int
    destination: int
    time_s: float


class OnDemandService:
    """Collects calls into batches, and has the dispatcher serve each when it is due."""

    def __init__(self, city: City, dispatcher: Dispatcher, clock: Clock) -> None:
        self._city, self._dispatcher, self._clock = city, dispatcher, clock
        self._calls: list[_Call] = []
        self._batches: dict[float, list[int]] = {}
        self._on_arrival: dict[int, Callable[[float], None]] = {}
        self._awaited, self._driven_until_s = 0, -np.inf

    def call(
        self,
        request: int,
        origin: int,
        destination: int,
        time_s: float,
        on_arrival: Callable[[float], None] | None = None,
    ) -> None:
        """Ask for a trip. `on_arrival` is told, in good time, when its rider will be there."""
        time_s = round(time_s, 3)
        if on_arrival:
            self._on_arrival[len(self._calls)] = on_arrival
        self._batch_at(time_s).append(len(self._calls))
        self._calls.append(_Call(request, origin, destination, time_s))

    def finish(self) -> tuple[Array, tuple[Array, ...]]:
        """Drive every plan to its end. Return the vehicles' visits, and the riders' legs."""
        request, origin, destination, time_s = _columns(self._calls)
        outcome = Outcome.of(self._dispatcher.vehicles.finish(), time_s)
        return outcome.visits, on_demand_legs(self._city, request, origin, destination, outcome)

    def _batch_at(self, time_s: float) -> list[int]:
        due_s = float(self._city.assigned_s(floats(time_s)))
        if due_s not in self._batches:
            self._batches[due_s] = []
            self._clock.at(due_s, Turn.BATCH, self._serve_batch, due_s)
        return self._batches[due_s]

    def _serve_batch(self, now_s: float) -> None:
        city, trips = self._city, self._batches.pop(now_s)
        if self._driven_until_s < now_s:
            self._dispatcher.vehicles.advance(now_s)
        if trips:
            _, origin, destination, time_s = _columns([self._calls[trip] for trip in trips])
            deadline_s = city.deadline_s(time_s, *city.allowed_s(origin, destination))
            self._dispatcher.assign(now_s, ints(trips), origin, destination, time_s, deadline_s)
            self._awaited += sum(trip in self._on_arrival for trip in trips)
        if self._awaited:
            self._look_ahead(now_s)

    def _look_ahead(self, now_s: float) -> None:
        """Plans hold until the next batch, so the drop-offs before it are known already."""
        next_s = float(
            self._city.assigned_s(floats(now_s + self._city.rules.on_demand.batch_s / 2))
        )
        self._batch_at(next_s)
        visits, self._driven_until_s = self._dispatcher.vehicles.advance(next_s), next_s
        for drop_off in visits[visits["change"] < 0]:
            trip = int(drop_off["rider"])
            if on_arrival := self._on_arrival.pop(trip, None):
                walk_s = self._city.walks.walk_s(self._calls[trip].destination, drop_off["node"])
                self._awaited -= 1
                on_arrival(float(np.round(drop_off["depart_s"] + walk_s, 3)))


def _columns(calls: list[_Call]) -> tuple[Array, Array, Array, Array]:
    request, origin, destination, time_s = np.reshape(calls, (-1, 4)).T
    return ints(request), ints(origin), ints(destination), floats(time_s)
