"""The lines that are ridden, with their departures and what each ride takes."""

from collections.abc import Sequence
from itertools import pairwise

import attrs
import numpy as np

from mixnet.model.arrays import Array
from mixnet.model.rides import Rides
from mixnet.routing.city import City
from mixnet.service.lines import Route, rides_on
from mixnet.service.operation import Operation, PeriodDemand

_NO_RIDES = Rides()


@attrs.frozen(eq=False)
class Loads:
    """`periods[l][p]` holds the riders of line `l` in period `p`; `rows[l][p]` their rides.

    `ridden` gives each line's place among all the routes, the unridden ones included. `walkers`
    are the requests that have turned down a ride on these lines.
    """

    ridden: Array
    routes: tuple[Route, ...]
    rides: Rides
    periods: tuple[tuple[PeriodDemand, ...], ...]
    rows: list[list[Array]]
    walkers: Array

    @staticmethod
    def of(
        city: City, routes: Sequence[Route], rides: Rides, turned_down: Rides = _NO_RIDES
    ) -> "Loads":
        """Leave out the routes that nobody rides, and sort the rides into lines and periods.

        Whoever has turned down a line that does not run is left to on-demand service.
        """
        ridden, line = np.unique(rides.line, return_inverse=True)
        rides = attrs.evolve(rides, line=line)
        time_s = city.demand.time_s[rides.request]
        bounds_s = city.period_bounds_s
        by_time = np.argsort(time_s, kind="stable")
        periods, rows = [], []
        for number, index in enumerate(ridden):
            on_line = by_time[line[by_time] == number]
            rows.append(np.split(on_line, np.searchsorted(time_s[on_line], bounds_s[1:-1])))
            periods.append(
                tuple(
                    PeriodDemand(
                        route=routes[index],
                        start_s=start_s,
                        end_s=end_s,
                        time_s=time_s[part],
                        board=rides.board[part],
                        alight=rides.alight[part],
                        rules=city.rules.buses,
                    )
                    for part, (start_s, end_s) in zip(rows[-1], pairwise(bounds_s), strict=True)
                )
            )
        offered = turned_down.request
        walkers = np.setdiff1d(offered, offered[~np.isin(turned_down.line, ridden)])
        return Loads(
            ridden, tuple(routes[index] for index in ridden), rides, tuple(periods), rows, walkers
        )

    @property
    def riders(self) -> Array:
        """The rides on each line."""
        return np.bincount(self.rides.line, minlength=len(self.routes))


@attrs.frozen(eq=False)
class PlannedService:
    """`departures` and `operations` go by line and period; `wait_s` and `ride_s` by ride."""

    loads: Loads
    departures: Sequence[Sequence[int]]
    operations: list[list[Operation]]
    wait_s: Array
    ride_s: Array

    @staticmethod
    def of(loads: Loads, departures: Sequence[Sequence[int]]) -> "PlannedService":
        """Run the buses. Whoever rides on across a loop's start waits as long as their bus does."""
        wait_s, ride_s = np.zeros(len(loads.rides)), np.zeros(len(loads.rides))
        operations, stays = [], rides_on(loads.routes, loads.rides) & ~loads.rides.is_first
        for periods, rows, counts in zip(loads.periods, loads.rows, departures, strict=True):
            operations.append([p.operate(n) for p, n in zip(periods, counts, strict=True)])
            for part, each in zip(rows, operations[-1], strict=True):
                wait_s[part] = np.where(stays[part], each.layover_s, each.wait_s)
                ride_s[part] = each.ride_s
        return PlannedService(loads, departures, operations, wait_s.round(3), ride_s.round(3))
