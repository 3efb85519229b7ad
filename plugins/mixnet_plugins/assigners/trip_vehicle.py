"""The paper's section 5.1: all requests of a batch at once, by an integer programme over trips."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, in_parallel
from mixnet_plugins.assigners.caps import Caps, cap
from mixnet_plugins.assigners.insertion import insert_in_turn
from mixnet_plugins.assigners.requests import Requests
from mixnet_plugins.assigners.routes import Plans, Service
from mixnet_plugins.assigners.screening import try_all
from mixnet_plugins.assigners.selection import select_trips
from mixnet_plugins.assigners.steps import assignment_of, cost_of, joined
from mixnet_plugins.assigners.trips import Growth, make_trips, offers_of

_FEWEST_VEHICLES, _MOST_VEHICLES, _JOBS_IN_THE_REST = 12, 48, 6
"""Jobs shrink so that the threads end together, but stay worth handing to another thread."""

_REQUESTS_FOR_THREADS = 8
"""A smaller batch is done before another thread has woken."""


@attrs.frozen(kw_only=True)
class TripVehicle(Caps, mixnet.Assigner):
    """Form groups of requests for each vehicle, and choose among them by an integer programme."""

    name = "trip-vehicle"
    max_groups: int | None = mixnet.option(
        16, "Groups of several requests per vehicle and batch. None: all.", at_least=0
    )
    max_routes: int | None = mixnet.option(
        3, "Routes kept per group to build larger groups on. None: all.", at_least=1
    )
    max_exact_trips: int | None = mixnet.option(
        200, "Trips to branch over. Beyond that, the relaxation is rounded. None: all.", at_least=0
    )

    def assign(self, batch: mixnet.Batch) -> mixnet.Assignment:
        """Return the cheapest plans among the trips found, which include those of insertion."""
        service = Service.of(batch)
        preparing = partial(self._requests, batch, service), partial(Plans.of, batch, service)
        requests, plans = _results(preparing, batch)
        known = service, plans, requests
        screen = self._screen._replace(lists_misfits=True)
        tries = try_all(*known, np.arange(batch.active_count), screen)
        insert = partial(insert_in_turn, *known, tries, self._screen)
        # The groups depend on insertion only if it activates a vehicle, so they are made beside it.
        ahead = self._jobs(*known, tries) if _is_fleet_steady(batch) else []
        inserted, *trips = _results([insert, *ahead], batch)
        if len(shared := self._shared(batch, inserted)):
            tries, trips = joined([tries, try_all(*known, shared, screen)]), []
        trips = trips or _results(self._jobs(*known, tries), batch)
        selected = select_trips(batch, joined([inserted, *trips]), self.max_exact_trips)
        return assignment_of(min(selected, inserted, key=cost_of))

    def _jobs(
        self, service: Service, plans: Plans, requests: Requests, tries: Array
    ) -> list[Callable[[], Array]]:
        """Return calls that each make the trips of a few vehicles."""
        count = len(requests.in_range)
        offers = offers_of(tries, count, len(plans.size), cap(self.max_vehicles))
        has_trips = offers.start[1:] > offers.start[:-1]
        has_trips[-count:] = True
        growth = Growth(cap(self.max_groups), cap(self.max_routes))
        parts = _shrinking_parts(has_trips.nonzero()[0])
        return [partial(make_trips, service, plans, requests, offers, own, growth) for own in parts]

    def _shared(self, batch: mixnet.Batch, inserted: Array) -> Array:
        """Return the potential vehicles that may take other requests besides their own.

        Under a cap on vehicles, those are the ones that insertion had to activate.
        """
        if self.max_vehicles is None:
            return np.arange(batch.active_count, len(batch.fleet.node))
        used = inserted["vehicle"][inserted["place"] == 0].astype(np.int64)
        return used[used >= batch.active_count]


def _is_fleet_steady(batch: mixnet.Batch) -> bool:
    """Return whether the batch before activated no vehicle. Then this one seldom does."""
    before = batch.memory.get("trip_vehicle_fleet")
    batch.memory["trip_vehicle_fleet"] = batch.active_count
    return before == batch.active_count


def _shrinking_parts(vehicles: Array) -> Iterator[Array]:
    while len(vehicles):
        size = min(max(len(vehicles) // _JOBS_IN_THE_REST, _FEWEST_VEHICLES), _MOST_VEHICLES)
        yield vehicles[:size]
        vehicles = vehicles[size:]


def _results(jobs: Sequence[Callable[[], Any]], batch: mixnet.Batch) -> list[Any]:
    if len(batch) < _REQUESTS_FOR_THREADS:
        return [job() for job in jobs]
    return in_parallel(lambda number, _: jobs[number](), len(jobs), chunk=1)
