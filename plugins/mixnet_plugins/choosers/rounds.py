"""One round: riders choose again at fixed departures, and the frequencies are set for them."""

from collections.abc import Sequence

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.choosers.connecting import improved_connections
from mixnet_plugins.choosers.crowding import MarginalCosts, Occupancy, seat_all
from mixnet_plugins.choosers.rechoice import Connections, Offers, choose_again
from mixnet_plugins.choosers.supply import Supply


@attrs.frozen(eq=False, kw_only=True)
class Plan:
    """Everybody's `journeys`, the `estimate` for them, and the `supply` to choose among next.

    `paid` is what each rider added to the total cost when they last chose. A rider goes on demand
    if every bus would add more than their `ceiling`.
    """

    journeys: Array
    estimate: mixnet.Estimate
    supply: Supply
    connections: Connections
    paid: Array
    ceiling: Array

    @property
    def cost(self) -> float:
        """The total cost."""
        return self.estimate.total_cost


class Rounds:
    """Makes plans for one problem, with at most `most_rides` rides for each rider."""

    def __init__(self, problem: mixnet.ChoiceProblem, most_rides: int) -> None:
        self.problem, self._most_rides = problem, most_rides
        self._search = problem.journeys(problem.routes)
        self.graph, self._found = self._search.graph, self._search.alternatives("line")
        self._offers = Offers.of(problem, self.graph, self._found)
        self._order = problem.rng.permutation(len(problem.demand))

    def on_first_lines(self) -> Plan:
        """Return the plan in which riders take the first line that fits."""
        return self._fresh(self._found.best(self._found.line))

    def on_nearest_lines(self) -> Plan:
        """Return the plan in which riders take the line that costs least walking and driving."""
        return self._fresh(self._found.best(self._found.cost))

    def on_no_line(self) -> Plan:
        """Return the plan in which nobody takes a bus."""
        return self._fresh(self._found.take(self._order[:0]))

    def next(
        self,
        plan: Plan,
        passes: Sequence[float],
        *,
        only: Array | None = None,
        connect: bool = False,
    ) -> Plan:
        """Return the plan after a pass over the riders for each softness in `passes`.

        `only` marks the riders who may change. With `connect`, transfers are searched for them
        after the first pass.
        """
        journeys, paid, connections = plan.journeys.copy(), plan.paid.copy(), plan.connections
        buses, scratch = self._buses(plan), np.empty((2, len(self.graph.node)))
        may_change = ~buses.walks if only is None else only & ~buses.walks
        order = self._order[may_change[self._order]]
        for number, softness in enumerate(passes):
            prices = MarginalCosts.of(self.problem.rules, plan.supply, buses, softness)
            if connect and number == 1 and self._most_rides > 1:
                limit = np.where(may_change, paid, 0.0)
                connections = improved_connections(
                    self.problem, self._search, connections, buses, prices, limit, self._most_rides
                )
            paid[order] = plan.ceiling[order]
            choices = self.graph, self._offers, connections
            choose_again(*choices, buses, prices, order, journeys, paid, scratch)
        return self._priced(journeys, connections, paid, plan.ceiling)

    def retimed(self, plan: Plan) -> Plan:
        """Return the plan with the supply of `Supply.retimed`."""
        buses, rules = self._buses(plan), self.problem.rules
        first, shape = buses.first_cell.ravel(), buses.first_cell.shape
        riders = np.add.reduceat(buses.moves, first).reshape(shape) / 2
        delays = np.add.reduceat(buses.moves * buses.load, first).reshape(shape)
        halts = np.add.reduceat(buses.moves > 0, first, dtype=np.int64).reshape(shape)
        supply = plan.supply.retimed(rules, riders, halts, delays * rules.buses.dwell_s)
        return attrs.evolve(plan, supply=supply)

    def _buses(self, plan: Plan) -> Occupancy:
        buses = Occupancy.of(self.problem, self.graph, plan.supply, plan.estimate.walkers)
        seat_all(self.graph, buses, plan.journeys)
        return buses

    def _fresh(self, chosen: mixnet.Alternatives) -> Plan:
        journeys = self.graph.no_journeys(len(self._order))
        never = np.full(len(self._order), np.inf)
        connections = Connections(journeys.copy(), never)
        journeys[chosen.request] = chosen.journeys
        return self._priced(journeys, connections, never, never)

    def _priced(
        self, journeys: Array, connections: Connections, paid: Array, ceiling: Array
    ) -> Plan:
        routes = self.problem.routes
        estimate = self.problem.estimate(routes, self.graph.rides(journeys))
        return Plan(
            journeys=journeys,
            estimate=estimate,
            supply=Supply.of(routes, estimate),
            connections=connections,
            paid=paid,
            ceiling=ceiling,
        )
