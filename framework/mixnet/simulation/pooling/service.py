"""The on-demand service on a clock: it collects calls into batches, and serves each when due."""

from collections.abc import Callable

import numpy as np

from mixnet.model.arrays import Array, floats, ints
from mixnet.routing.city import City
from mixnet.simulation.clock import Clock, Turn
from mixnet.simulation.pooling.dispatcher import Dispatcher
from mixnet.simulation.pooling.outcome import Outcome

_PROGRESS_STEPS = 100


class OnDemandService:
    """Learns of each call when that is made. Calls are numbered in the order of making them."""

    def __init__(self, city: City, dispatcher: Dispatcher, clock: Clock) -> None:
        self._city, self._dispatcher, self._clock = city, dispatcher, clock
        self._calls: list[tuple[float, ...]] = []
        self._batches: dict[float, list[int]] = {}
        self._on_arrival: dict[int, Callable[[float], object]] = {}
        self._awaited, self._driven_until_s = 0, -np.inf

    def call(
        self,
        caller: Array | int,
        origin: Array | int,
        destination: Array | int,
        time_s: Array | float,
        on_foot_s: Array | float = np.inf,
    ) -> range:
        """Ask for a trip or for many, and return their numbers.

        `caller` is any number by which to know a trip afterwards. `on_foot_s` is the time to walk
        the whole way, for a rider who may do that in place of the ride that they are offered.
        """
        columns = np.broadcast_arrays(caller, origin, destination, np.round(time_s, 3), on_foot_s)
        rows = np.column_stack(columns)
        numbers = range(len(self._calls), len(self._calls) + len(rows))
        self._calls += rows.tolist()
        for number, due_s in zip(numbers, self._city.assigned_s(rows[:, 3]).tolist(), strict=True):
            self._batch_at(due_s).append(number)
        return numbers

    def on_arrival(self, trip: int, action: Callable[[float], object]) -> None:
        """Have an action told, in good time, when the rider of a trip will be there."""
        self._on_arrival[trip] = action

    def run(self, on_progress: Callable[[int, int], None]) -> Outcome:
        """Run the clock until nothing is left to happen, and drive every plan to its end."""
        shares = np.linspace(0, 1, _PROGRESS_STEPS + 1)
        for step, step_s in enumerate(np.quantile(self._city.demand.time_s, shares).tolist()):
            self._clock.at(step_s, Turn.BATCH, on_progress, step, _PROGRESS_STEPS)
        self._clock.run()
        return Outcome.of(self._dispatcher.vehicles.finish(), *_columns(self._calls)[:4])

    def _batch_at(self, due_s: float) -> list[int]:
        if due_s not in self._batches:
            self._batches[due_s] = []
            self._clock.at(due_s, Turn.BATCH, self._serve_batch, due_s)
        return self._batches[due_s]

    def _serve_batch(self, now_s: float) -> None:
        trips = self._batches.pop(now_s)
        if self._driven_until_s < now_s:
            self._dispatcher.vehicles.advance(now_s)
        if trips:
            _, *calls = _columns([self._calls[trip] for trip in trips])
            self._dispatcher.assign(now_s, ints(trips), *calls)
            self._awaited += sum(trip in self._on_arrival for trip in trips)
        if self._awaited:
            self._look_ahead(now_s)

    def _look_ahead(self, now_s: float) -> None:
        """Plans hold until the next batch, so the drop-offs before it are known already."""
        city = self._city
        next_s = float(city.assigned_s(floats(now_s + city.rules.on_demand.batch_s / 2)))
        self._batch_at(next_s)
        visits, self._driven_until_s = self._dispatcher.vehicles.advance(next_s), next_s
        for drop_off in visits[visits["change"] < 0]:
            if action := self._on_arrival.pop(trip := int(drop_off["rider"]), None):
                walk_s = city.walks.walk_s(int(self._calls[trip][2]), drop_off["node"])
                self._awaited -= 1
                action(float(np.round(drop_off["depart_s"] + walk_s, 3)))


def _columns(calls: list[tuple[float, ...]]) -> tuple[Array, ...]:
    columns = np.reshape(calls, (-1, 5)).T
    return *map(ints, columns[:3]), *map(floats, columns[3:])
