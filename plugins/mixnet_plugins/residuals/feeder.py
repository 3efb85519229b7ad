"""The paper's F-benchmark."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.residuals.fed_journeys import BOTH_ENDS, ONE_END, quickest_fed_journeys


@attrs.frozen(kw_only=True)
class Feeder(mixnet.ResidualServer):
    """Bring riders without a line to a bus and from it, in as few on-demand legs as will do."""

    name = "feeder"
    style = "feeder"

    on_demand_weight: float = mixnet.option(
        2.0, "How many times on-demand time counts in choosing the line and stops.", above=0
    )

    def plan(self, problem: mixnet.ResidualProblem) -> mixnet.Rides:
        riders = riders_to_carry(problem)
        rides = _unfed_rides(problem, riders)
        for kinds in (ONE_END, BOTH_ENDS):
            riders = np.setdiff1d(riders, rides.request)
            fed = quickest_fed_journeys(problem, riders, kinds, self.on_demand_weight)
            rides = mixnet.Rides.join([rides, fed.rides])
        return rides


def riders_to_carry(problem: mixnet.ResidualProblem) -> Array:
    """Return the remaining riders, except those who walk: both their ends are at one road node."""
    nearest, demand, riders = problem.roads.nearest, problem.demand, problem.remaining
    return riders[nearest[demand.origin[riders]] != nearest[demand.destination[riders]]]


def _unfed_rides(problem: mixnet.ResidualProblem, riders: Array) -> mixnet.Rides:
    """Return the quickest line of those riders whom one fits, although the chooser gave none."""
    best_s = np.full(len(problem.demand), -np.inf)
    best_s[riders] = np.inf
    parts = []
    for line, route in enumerate(problem.routes):
        coverage = problem.coverage(route)
        time_s = coverage.walk_s + coverage.drive_s
        wins = time_s < best_s[coverage.request]
        best_s[coverage.request[wins]] = time_s[wins]
        parts.append(coverage.rides(line).take(wins))
    ever_quicker = mixnet.Rides.join(parts)
    return ever_quicker.take(ever_quicker.is_last)
