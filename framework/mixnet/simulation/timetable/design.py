"""What a simulation takes from a plan, and never changes."""

from functools import cached_property

import attrs
import numpy as np

from mixnet.journeys.graph import TransitGraph
from mixnet.model.arrays import Array
from mixnet.model.buses import Buses
from mixnet.model.rides import Rides
from mixnet.service.lines import Route
from mixnet.service.operation import bus_numbers


@attrs.frozen(eq=False, kw_only=True)
class Design:
    """Lines with their stops, frequencies and sizes, and the rides that they were planned for.

    `departures` has a row per line, and a column per period between `bounds_s`. `fleet` and `seats`
    go by line, and `planned_time_s` is the request time of each of the `planned_rides`.

    `planned_walkers` are the requests that turned a ride down. `graph` numbers the places.
    """

    routes: tuple[Route, ...]
    graph: TransitGraph
    bounds_s: Array
    departures: Array
    fleet: Array
    seats: Array
    planned_rides: Rides
    planned_time_s: Array
    planned_walkers: Array
    rules: Buses

    def period_of(self, time_s: Array) -> Array:
        """Return the period of each time, or -1 before the first and after the last."""
        period = np.searchsorted(self.bounds_s, time_s, side="right") - 1
        return np.where(period < len(self.bounds_s) - 1, period, -1)

    @cached_property
    def standing_s(self) -> Array:
        """By period and place, how long the plan expects a bus to stand there, on average."""
        rides, time_s = self.planned_rides, np.tile(self.planned_time_s, 2)
        line, period = np.tile(rides.line, 2), self.period_of(time_s)
        departures = self.departures[line, period]
        bus = bus_numbers(time_s, self.bounds_s[period], self.bounds_s[period + 1], departures)
        place = self.graph.start[line] + np.concatenate([rides.board, rides.alight])
        key = (period * self.departures.max(initial=0) + bus) * len(self.graph.line) + place
        _, halt, moves = np.unique(key, return_inverse=True, return_counts=True)
        held_s = self.rules.dwell_s + self.rules.stop_loss_s / moves[halt]
        standing_s = np.zeros((len(self.bounds_s) - 1, len(self.graph.line)))
        np.add.at(standing_s, (period, place), held_s / departures)
        return standing_s
