"""The paper's section 5.1: all requests of a batch at once, by an integer programme over trips."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, in_parallel
from mixnet_plugins.assigners.caps import Caps, cap
from mixnet_plugins.assigners.insertion import insert_in_turn
from mixnet_plugins.assigners.routes import Plans, Service, assignment_of
from mixnet_plugins.assigners.screening import try_all
from mixnet_plugins.assigners.selection import cost_of, select_trips
from mixnet_plugins.assigners.trips import Growth, Offers, make_trips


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
        requests = self._requests(batch, service)
        plans = Plans.of(batch, service)
        screen = self._screen._replace(lists_misfits=True)
        tries = try_all(service, plans, requests, np.arange(batch.active_count), screen)
        inserted = insert_in_turn(service, plans, requests, tries, self._screen)
        shared = self._shared(batch, inserted)
        if len(shared):
            tries = np.concatenate([tries, try_all(service, plans, requests, shared, screen)])
        offers = Offers.of(tries, len(plans.size), cap(self.max_vehicles))
        is_potential = np.arange(len(plans.size)) >= batch.active_count
        vehicles = np.flatnonzero(is_potential | (np.diff(offers.start) > 0))
        growth = Growth(cap(self.max_groups), cap(self.max_routes))

        def work(start: int, stop: int) -> Array:
            return make_trips(service, plans, requests, offers, vehicles[start:stop], growth)

        trips = np.concatenate([inserted, *in_parallel(work, len(vehicles), chunk=64)])
        selected = select_trips(batch, trips, self.max_exact_trips)
        return assignment_of(min(selected, inserted, key=lambda routes: cost_of(routes).sum()))

    def _shared(self, batch: mixnet.Batch, inserted: Array) -> Array:
        """Return the potential vehicles that may take other requests besides their own.

        Under a cap on vehicles, those are the ones that insertion had to activate.
        """
        if self.max_vehicles is None:
            return np.arange(batch.active_count, len(batch.fleet.node))
        used = inserted["rider"][inserted["change"] == 0].astype(np.int64)
        return used[used >= batch.active_count]
