"""The on-demand service while it runs: it takes one batch of requests at a time."""

from typing import Any

import numpy as np

from mixnet.interfaces.assigner import Assigner, Batch
from mixnet.interfaces.plugin import blame
from mixnet.interfaces.solver import Solver
from mixnet.model.arrays import Array
from mixnet.routing.city import City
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
        deadline_s: Array,
    ) -> None:
        """Give each rider a vehicle. The riders are sorted, and the vehicles are at `now_s`."""
        city, vehicles = self._city, self.vehicles
        batch = Batch(
            now_s=now_s,
            rider=rider,
            origin=origin,
            destination=destination,
            time_s=time_s,
            deadline_s=deadline_s,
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
            plans = checked_plans(self._assigner.assign(batch), batch)
        activated_at = vehicles.adopt(*plans)
        if city.rules.on_demand.rebalance:
            vehicles.rebalance(activated_at)
