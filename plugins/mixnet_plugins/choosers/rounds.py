"""One round: riders choose again at fixed departures, and the frequencies are set for them."""

from collections.abc import Sequence

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.choosers.buses import Buses, Prices, seat_all
from mixnet_plugins.choosers.connecting import Connector
from mixnet_plugins.choosers.layout import Places, no_journeys
from mixnet_plugins.choosers.offers import Offers
from mixnet_plugins.choosers.rechoice import Connections, choose_again
from mixnet_plugins.choosers.service import Service


@attrs.frozen(eq=False, kw_only=True)
class Plan:
    """Everybody's `journeys`, the `estimate` for them, and the `service` to choose among next.

    `paid` is what each rider added to the total cost when they last chose. A rider goes on demand
    if every bus would add more than their `ceiling`.
    """

    journeys: Array
    estimate: mixnet.Estimate
    service: Service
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
        self.problem, self.places = problem, Places.of(problem.routes)
        self._offers = Offers.of(problem, self.places)
        self._connector = Connector(problem, self.places, most_rides) if most_rides > 1 else None
        self._order = problem.rng.permutation(len(problem.demand))

    def on_first_lines(self) -> Plan:
        """Return the plan in which riders take the first line that fits."""
        return self._fresh(self._offers.least(self.places.line[self._offers.pair[:, 0]]))

    def on_nearest_lines(self) -> Plan:
        """Return the plan in which riders take the line that costs least walking and driving."""
        return self._fresh(self._offers.least(self._offers.cost))

    def on_no_line(self) -> Plan:
        """Return the plan in which nobody takes a bus."""
        return self._fresh(no_journeys(len(self._order)))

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
        order = self._order if only is None else self._order[only[self._order]]
        journeys, paid, connections = plan.journeys.copy(), plan.paid.copy(), plan.connections
        buses, scratch = self._buses(plan), np.empty((2, len(self.places.node)))
        for number, softness in enumerate(passes):
            prices = Prices.of(self.problem.rules, plan.service, buses, softness)
            if connect and number == 1 and self._connector:
                limit = paid if only is None else np.where(only, paid, 0.0)
                connections = self._connector.improve(connections, buses, prices, limit)
            paid[order] = plan.ceiling[order]
            choices = self.places, self._offers, connections
            choose_again(*choices, buses, prices, order, journeys, paid, scratch)
        return self._priced(journeys, connections, paid, plan.ceiling)

    def retimed(self, plan: Plan) -> Plan:
        """Return the plan with the service of `Service.retimed`."""
        buses, rules = self._buses(plan), self.problem.rules
        first, shape = buses.first_cell.ravel(), buses.first_cell.shape
        riders = np.add.reduceat(buses.moves, first).reshape(shape) / 2
        delays = np.add.reduceat(buses.moves * buses.load, first).reshape(shape)
        halts = np.add.reduceat(buses.moves > 0, first, dtype=np.int64).reshape(shape)
        service = plan.service.retimed(rules, riders, halts, delays * rules.buses.dwell_s)
        return attrs.evolve(plan, service=service)

    def _buses(self, plan: Plan) -> Buses:
        buses = Buses.of(self.problem, self.places, plan.service)
        seat_all(self.places, buses, plan.journeys)
        return buses

    def _fresh(self, journeys: Array) -> Plan:
        never = np.full(len(journeys), np.inf)
        connections = Connections(no_journeys(len(journeys)), never)
        return self._priced(journeys, connections, never, never)

    def _priced(
        self, journeys: Array, connections: Connections, paid: Array, ceiling: Array
    ) -> Plan:
        routes = self.problem.routes
        estimate = self.problem.estimate(routes, self.places.rides(journeys))
        return Plan(
            journeys=journeys,
            estimate=estimate,
            service=Service.of(routes, estimate),
            connections=connections,
            paid=paid,
            ceiling=ceiling,
        )
