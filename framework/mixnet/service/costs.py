"""What a line needs and costs: the paper's Eq. 8 and 9.

Plans, searches, plugins and the accounts all ask here, from Python or from a kernel.
"""

from typing import Any, NamedTuple

import numpy as np

from mixnet.jit import formula
from mixnet.model.arrays import ROUNDING, Array
from mixnet.model.rules import Rules


class BusRates(NamedTuple):
    """The prices of having and of running a bus and a seat, and the share that layovers add."""

    per_bus: float
    per_seat: float
    per_bus_s: float
    per_seat_s: float
    layover_share: float

    @staticmethod
    def of(rules: Rules) -> "BusRates":
        """Return the rates of a scenario."""
        costs: Any = rules.costs.resolved()
        per_s = costs.vehicle_per_h / 3600, costs.seat_per_h / 3600
        rates = costs.vehicle_capital, costs.seat_capital, *per_s, rules.buses.layover_share
        return BusRates(*map(float, rates))


@formula
def line_cost(
    rates: BusRates, seats: Any, in_service_s: Array, length_s: Array
) -> tuple[int, float]:
    """Return the fleet that a line needs, and what that costs to have and to run.

    Both arrays go by period. `in_service_s` is the time of all its trips, with that at stops.
    A line owns the buses of its busiest period, and runs each period's buses throughout.
    """
    fleet = running_s = 0.0
    for period in range(len(length_s)):
        buses = buses_needed(in_service_s[period], length_s[period], rates.layover_share)
        fleet, running_s = max(fleet, buses), running_s + buses * length_s[period]
    return int(fleet), fleet_cost(rates, seats, fleet, running_s)


@formula
def buses_needed(in_service_s: Any, length_s: Any, layover_share: float) -> Any:
    """Return the buses that so much time in service takes in a period. Takes numbers or arrays."""
    return np.ceil(in_service_s * (1 + layover_share) / length_s - ROUNDING)


@formula
def fleet_cost(rates: BusRates, seats: Any, fleet: Any, running_s: Any) -> Any:
    """Return the cost of having so many buses, and of running them for so long in all."""
    capital = fleet * (rates.per_bus + rates.per_seat * seats)
    return capital + running_s * (rates.per_bus_s + rates.per_seat_s * seats)
