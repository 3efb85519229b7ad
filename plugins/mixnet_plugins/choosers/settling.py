"""Settle choices and frequencies together, so that the total cost is as low as can be found."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.choosers.buses import Buses, Prices, Service, seat_all
from mixnet_plugins.choosers.connecting import Connector
from mixnet_plugins.choosers.layout import Places
from mixnet_plugins.choosers.offers import Offers
from mixnet_plugins.choosers.rechoice import choose_again

_ON_DEMAND_MARKUPS = (np.inf, 2.0, 1.0)
_ROUGH = (4.0, 4.0)
_FINE = (2.0, 1.5, 1.0, 0.7, 0.5)
"""The softness of the seat prices, in riders, for each pass of a round."""


@attrs.frozen(eq=False)
class Plan:
    """Everybody's journeys, what they cost, and the markup on the on-demand price behind them."""

    journeys: Array
    estimate: mixnet.Estimate
    markup: float

    @property
    def cost(self) -> float:
        """The total cost."""
        return self.estimate.total_cost


def settle(problem: mixnet.ChoiceProblem, most_rides: int) -> mixnet.Rides:
    """Return the best rides found, with at most so many for each rider."""
    if not problem.routes:
        return mixnet.Rides()
    return Settling(problem, most_rides).run()


class Settling:
    """One search. It remembers the best plan that it has priced."""

    def __init__(self, problem: mixnet.ChoiceProblem, most_rides: int) -> None:
        self._problem, self._places = problem, Places.of(problem.routes)
        self._offers = Offers.of(problem, self._places)
        self._connector = Connector(problem, self._places, most_rides)
        self._order = problem.rng.permutation(len(problem.demand))
        self._best: Plan | None = None

    def run(self) -> mixnet.Rides:
        """Return the rides of the best plan."""
        offers = self._offers
        self._priced(offers.least(self._places.line[offers.pair[:, 0]]), np.inf)
        plan = self._priced(offers.least(offers.cost), np.inf)
        plan = self._round(plan, _ROUGH, connect=True)
        plan = self._round(plan, _ROUGH)
        trials = [self._round(attrs.evolve(plan, markup=m), _ROUGH) for m in _ON_DEMAND_MARKUPS]
        plan = min(trials, key=lambda trial: trial.cost)
        for _ in range(2):
            plan = self._round(plan, _FINE)
        assert self._best
        return self._places.rides(self._best.journeys)

    def _priced(self, journeys: Array, markup: float) -> Plan:
        problem = self._problem
        plan = Plan(
            journeys, problem.estimate(problem.routes, self._places.rides(journeys)), markup
        )
        if self._best is None or plan.cost < self._best.cost:
            self._best = plan
        return plan

    def _round(
        self,
        plan: Plan,
        passes: tuple[float, ...],
        service: Service | None = None,
        *,
        connect: bool = False,
    ) -> Plan:
        """Let everybody choose again at fixed departures, then set the frequencies."""
        problem, places, journeys = self._problem, self._places, plan.journeys.copy()
        service = service or Service.of(plan.estimate)
        buses = Buses.of(problem, places, service)
        seat_all(places, buses, journeys, 1)
        on_demand = np.full(len(journeys), np.inf)
        if plan.markup < np.inf:
            price = plan.estimate.on_demand_price(problem.demand.time_s, problem.direct_s)
            on_demand = plan.markup * price
        scratch = np.empty((2, len(places.node)))
        for number, softness in enumerate(passes):
            prices, paid = Prices.of(problem.rules, service, buses, softness), on_demand.copy()
            choices = places, self._offers, self._connector.connections
            choose_again(*choices, buses, prices, self._order, journeys, paid, scratch)
            if connect and not number:
                self._connector.search(buses, prices, journeys, paid)
        return self._priced(journeys, plan.markup)
