"""The buses that riders choose among, and changes to them that are worth a try."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, BusRates, buses_needed, fleet_cost

_SEAT_ELASTICITY = 0.8
"""Seats fall with the frequency, but less than in proportion: smaller loads are less even."""

_SQUEEZE = 0.25
"""The share of a bus, and of a line's riders, that other lines may take over to save that bus."""


@attrs.frozen(eq=False)
class Supply:
    """Laid out as in `mixnet.Estimate`. `cycle_s` is a column, with a row per line.

    `is_fixed` marks the lines whose departures their designer has set.
    """

    bounds_s: Array
    cycle_s: Array
    departures: Array
    buses: Array
    seats: Array
    is_fixed: Array

    @staticmethod
    def of(routes: tuple[mixnet.Route, ...], estimate: mixnet.Estimate) -> "Supply":
        """Return the service that the frequency setter chose."""
        cycle_s = np.array([[route.cycle_s] for route in routes])
        is_fixed = np.array([route.departures is not None for route in routes])
        chosen = estimate.departures, estimate.buses, estimate.seats
        return Supply(estimate.bounds_s, cycle_s, *chosen, is_fixed)

    def without(self, line: int) -> "Supply":
        """Return this service with one line closed."""
        departures = self.departures.copy()
        departures[line] = 0
        return attrs.evolve(self, departures=departures)

    def retimed(self, rules: mixnet.Rules, riders: Array, halts: Array, delay_s: Array) -> "Supply":
        """Return the frequencies that would cost least once riders have adapted to them.

        The frequency setter cannot tell: loads that were flattened for some departures peak at any
        others. `riders`, the buses' `halts` and the riders' `delay_s` at the doors go by line and
        period.
        """
        costs, length_s = rules.costs, np.diff(self.bounds_s)
        now = np.maximum(self.departures, 1)
        most = now.max(axis=1, keepdims=True)
        steps = np.array([0, -1, 1, -2, 2, -3, 3])[:, None, None]
        ratio = np.maximum(most + steps * np.ceil(most / 15), 1) / most
        departures = np.maximum(np.rint(now * ratio), 1).astype(np.int64)
        at_stops_s = 2 * rules.buses.dwell_s * riders
        spared_s = _SQUEEZE * np.minimum(length_s, at_stops_s)
        cycle_s = self.cycle_s + rules.buses.stop_loss_s * halts / now
        in_service_s = (departures * cycle_s + at_stops_s - spared_s) * (riders > 0)
        buses = buses_needed(in_service_s, length_s, rules.buses.layover_share).astype(np.int64)
        seats = self.seats / ratio[:, :, 0] ** _SEAT_ELASTICITY
        cost = fleet_cost(BusRates.of(rules), seats, buses.max(axis=2), buses @ length_s)
        wait_s = riders * length_s / departures / 2
        cost += costs.riders(wait_s=wait_s, ride_s=delay_s * now / departures).sum(axis=2)
        cost[1:][seats[1:] > rules.buses.size_for(rules.buses.max_load)] = np.inf
        cost[1:, self.is_fixed] = np.inf
        best = cost.argmin(axis=0), np.arange(len(now))
        if buses[best].max(axis=1).sum() > (rules.buses.max_fleet or np.inf):
            return self
        return attrs.evolve(self, departures=departures[best] * (riders > 0), buses=buses[best])
