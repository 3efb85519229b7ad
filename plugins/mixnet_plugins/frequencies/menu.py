"""The numbers of departures tried for one line in one period, and what each of them takes."""

import math
from typing import Any

import numpy as np

import mixnet
from mixnet.kernels import Array, BusRates, fleet_cost

_ROUNDING = 1e-9
"""Keeps a number that is whole, but for rounding errors, from being rounded to the next."""

_CHOICE = np.dtype([("departures", int), ("buses", int), ("seats", int), ("riders_cost", float)])


class Menu:
    """`choices` has a record for each number tried that the riders fit, fewest buses first."""

    def __init__(self, period: mixnet.PeriodDemand, rules: mixnet.Rules, min_headway_s: float):
        self._period, self._costs, self._buses = period, rules.costs, rules.buses
        self._rates = BusRates.of(rules)
        self._most = (
            math.floor(period.length_s / min_headway_s + _ROUNDING) if len(period.time_s) else 0
        )
        self._tried = period.departures_that_fit()
        self.choices: Array = np.empty(0, _CHOICE)
        self._add({self._tried: period.operate(self._tried)})

    def extend(self, budget: float) -> bool:
        """Try up to twice as many departures, and return whether there were any to try.

        Stop where the buses alone, with a single seat each, would use up the budget.
        """
        per_bus = fleet_cost(self._rates, 1, 1, self._period.length_s)
        more = range(self._tried + 1, min(2 * self._tried, self._most) + 1)
        operations = {}
        for departures in more:
            operation = self._period.operate(departures)
            if per_bus * operation.buses >= budget:
                break
            operations[departures] = operation
        if operations:
            self._tried += len(operations)
            self._add(operations)
        return len(operations) > 0

    def prices(self, seats: Array) -> Array:
        """Return the cost without capital, per size of bus and choice; infinite where too small."""
        per_bus = fleet_cost(self._rates, seats[:, None], 0, self._period.length_s)
        cost = per_bus * self.choices["buses"] + self.choices["riders_cost"]
        return np.where(self.choices["seats"] <= seats[:, None], cost, np.inf)

    def least_prices(self, seats: Array, fleets: Array) -> Array:
        """Return the least of the `prices` per size of bus and fleet. Each fleet must suffice."""
        last_choice = np.searchsorted(self.choices["buses"], fleets, side="right") - 1
        return np.minimum.accumulate(self.prices(seats), axis=1)[:, last_choice]

    def cheapest(self, seats: int, fleet: int) -> int:
        """Return the departures that cost least with so many buses of this size, or fewer."""
        prices = self.prices(np.array([seats]))[0]
        return int(self.choices["departures"][prices[self.choices["buses"] <= fleet].argmin()])

    def _add(self, operations: dict[int, Any]) -> None:
        rows = [
            (departures, operation.buses, operation.peak_load, self._riders_cost(operation))
            for departures, operation in operations.items()
            if operation.peak_load <= self._buses.max_load
        ]
        added = np.array(rows, _CHOICE)
        added["seats"] = self._buses.size_for(added["seats"], self._period.route.seats)
        choices = np.concatenate([self.choices, added], dtype=_CHOICE)
        self.choices = choices[np.argsort(choices["buses"], kind="stable")]

    def _riders_cost(self, operation: Any) -> float:
        wait_s, ride_s = operation.wait_s * len(operation.ride_s), operation.ride_s.sum()
        return self._costs.riders(wait_s=wait_s, ride_s=ride_s)
