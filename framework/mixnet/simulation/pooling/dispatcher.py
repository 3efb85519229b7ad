"""The on-demand service while it runs: it takes one batch of requests at a time."""

from typing import Any

import numpy as np

from mixnet.interfaces.assigner import Assigner, Batch
from mixnet.interfaces.plugin import blame
from mixnet.interfaces.solver import Solver
from mixnet.journeys.rules import would_walk
from mixnet.model.arrays import Array
from mixnet.routing.city import TOLERANCE_S, City
from mixnet.simulation.pooling.plans import checked_plans
from mixnet.simulation.pooling.vehicles import Vehicles


class Dispatcher:
    """Asks the assigner, and hands its plans to the `vehicles`, which start as none."""

    def __init__(
        self, city: City, assigner: Assigner, solver: Solver, rng: np.random.Generator
    ) -> None:
        self.vehicles = Vehicles(city.roads, city.rules.on_demand.dwell_s)
        self._city, self._assigner, self._solver, self._rng = city, assigner, solver, rng
        self._memory: dict[str, Any] = {}

    def assign(
        self,
        now_s: float,
        rider: Array,
        origin: Array,
        destination: Array,
        time_s: Array,
        on_foot_s: Array,
    ) -> None:
        """Offer each rider a vehicle. The riders are sorted, and the vehicles are at `now_s`."""
        city, vehicles = self._city, self.vehicles
        batch = Batch(
            now_s=now_s,
            rider=rider,
            origin=origin,
            destination=destination,
            time_s=time_s,
            deadline_s=city.deadline_s(time_s, *city.allowed_s(origin, destination)),
            fleet=vehicles.with_potential(city.roads.nearest[origin], now_s),
            active_count=vehicles.count,
            rules=city.rules,
            roads=city.roads,
            walks=city.walks,
            rng=self._rng,
            memory=self._memory,
            solver=self._solver,
        )
        with blame(self._assigner):
            vehicle, stops, leave_s = checked_plans(self._assigner.assign(batch), batch)
        if on_foot_s.min() <= 2 * city.rules.limits.max_walk_s + TOLERANCE_S:
            stays = ~_turned_down(batch, stops, leave_s, on_foot_s)
            vehicle, stops = vehicle[stays], stops.compress(stays)
        if len(stops):
            activated_at = vehicles.adopt(vehicle, stops)
            if city.rules.on_demand.rebalance:
                vehicles.rebalance(activated_at)


def _turned_down(batch: Batch, stops: Array, leave_s: Array, on_foot_s: Array) -> Array:
    """Mark the stops of the new riders who would rather walk. Nobody is later without them."""
    own = batch.rider.searchsorted(stops["rider"]).clip(max=len(batch) - 1)
    rows = np.flatnonzero(batch.rider[own] == stops["rider"])
    on, off = rows[own[rows].argsort(kind="stable")].reshape(-1, 2).T
    there_s, home_s = stops["walk_s"][on], stops["walk_s"][off]
    board_s = leave_s[on] - batch.rules.on_demand.dwell_s
    wait_s, ride_s = board_s - batch.time_s - there_s, leave_s[off] - board_s
    cost = batch.rules.costs.riders(there_s + home_s, wait_s, ride_s)
    marks = np.zeros(len(stops), bool)
    marks[on] = marks[off] = would_walk(batch.rules, on_foot_s, there_s + home_s, cost)
    return marks
