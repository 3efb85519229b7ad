"""The estimate where designed lines compete for riders, within a budget or not.

For a search, a budget enters as a weight on the operator's money: the one at which the lines'
frequencies just use it up. For the most riders, the sketch lowers the travellers' costs at that
weight. In a logit model their gain grows with the ridership, and unlike a count of riders it tells
a search of every minute saved.
"""

import attrs
import numpy as np

from mixnet.estimate.choices import CHANGING
from mixnet.estimate.outside import Outside, Vans
from mixnet.estimate.settling import Settling
from mixnet.estimate.spending import at_weight, within_money
from mixnet.estimate.steps import choose_all
from mixnet.estimate.tables import SketchTables
from mixnet.model.estimate import Estimate
from mixnet.service.fleet_limit import crowding_for

_ROUNDS = 9
_RESPONSE = 1.5
"""The weight moves by this power of the overspending. Frequencies go by its square root."""

_MOST_WEIGHT, _LEAST_WEIGHT = 30.0, 0.03
_NEAR_ENOUGH, _WORTH_SHARE = 0.015, 0.7


@attrs.frozen(kw_only=True)
class Contest:
    """`money` is for designed lines, beyond the `fixed_cost` of the kept ones."""

    outside: Outside
    vans: Vans
    money: float
    fixed_cost: float
    for_ridership: bool

    @property
    def usual_weight(self) -> float:
        """What the operator's money counts against time at the scenario's prices."""
        return 1 / float(self.outside.weight.mean())

    def as_run(self, tables: SketchTables) -> tuple[SketchTables, float]:
        """Return the tables with riders and frequencies as in a run, and the weight of money.

        For the most riders, lines use up what a fleet that grows is expected to leave.
        """
        to_use_up = self.money if self.for_ridership else 0.0
        if self.vans.grow:
            on_line = tables.riders.row[tables.journeys["slot"][:-1] >= 0]
            calls = self.outside.calls.sum() - self.outside.calls[on_line].sum()
            to_use_up -= calls / self.outside.draws * self.vans.cost_per_trip
        return within_money(tables, self.usual_weight, self.money, to_use_up)

    def for_a_search(self, tables: SketchTables) -> tuple[SketchTables, float]:
        """Return the tables with riders and frequencies settled, and the weight of money in them.

        Their cost is that of the same lines if they spent exactly the budget, to first order. Where
        travellers choose, the highest weight is one at which the lines as a whole are still worth
        their money, and crowding puts off those who do not fit then.
        """
        usual = weight = self.usual_weight
        least, crowding_s = usual * (_LEAST_WEIGHT if self.for_ridership else 1), 0.0
        rates, rations = tables.terms.rates, tables.twin.has_choice
        for done in range(_ROUNDS):
            tables = at_weight(tables, rates, weight)
            tables.services.periods["crowding_s"] = crowding_s
            choose_all(tables, True, False)
            spent = tables.services.operator_cost / weight
            used, most = spent / max(self.money, 1e-9), usual * _MOST_WEIGHT
            if rations:
                most = max(_WORTH_SHARE * _riders_gain(tables) / max(spent, 1e-9), usual)
            better = float(np.clip(weight * used**_RESPONSE, least, most))
            is_crowded = rations and (crowding_s or (used > 1 and weight >= 0.9 * most))
            is_steady = abs(used - 1 if is_crowded else better / weight - 1) < _NEAR_ENOUGH
            if done == _ROUNDS - 1 or (done and is_steady):
                break
            if is_crowded:
                crowding_s = crowding_for(crowding_s, used)
            if not crowding_s:
                weight = better if done < 3 else float(np.sqrt(weight * better))
        beyond_usual = weight - usual * (not self.for_ridership)
        credit = beyond_usual * self.money if self.money < np.inf else 0.0
        return tables._replace(walkers_cost=-credit), weight

    def estimate(self, settled: Settling, weight: float) -> Estimate:
        """Return the estimate in money, traveller by traveller."""
        tables, outside, vans = settled.tables, self.outside, self.vans
        on_line = tables.journeys["slot"][:-1] >= 0
        riders, rides = tables.riders.row[on_line], np.zeros(len(outside.cost), bool)
        rides[riders], in_sketch = True, settled.estimate()
        bus_cost = in_sketch.bus_cost / weight
        left = max(self.money - bus_cost, 0) / vans.cost_per_trip if vans.grow else np.inf
        cost, served = outside.expected_cost(outside.calls & ~rides, vans, left)
        if tables.twin.has_choice:
            time_cost = tables.own_cost[on_line] % CHANGING * tables.prices.tick
            cost[riders] = outside.weight[riders] * time_cost - outside.liking[riders]
            of_riders = cost.sum() / outside.draws
        else:
            beyond_reach = np.delete(cost, tables.riders.request)
            of_riders = in_sketch.total_cost - tables.walkers_cost - in_sketch.bus_cost
            of_riders += beyond_reach[np.isfinite(beyond_reach)].sum()
        of_lines, of_vans = (
            bus_cost + self.fixed_cost,
            vans.fixed_cost + served * vans.cost_per_trip,
        )
        count = len(rides) // outside.draws
        return attrs.evolve(
            in_sketch,
            total_cost=float(of_riders + of_lines + vans.fixed_cost),
            operator_cost=of_lines + of_vans,
            bus_cost=of_lines,
            on_demand_cost=of_vans,
            on_demand=np.union1d(
                in_sketch.on_demand, np.flatnonzero((outside.calls & ~rides)[:count])
            ),
            walkers=in_sketch.walkers[:0],
            ridership=float((rides | outside.rides_existing).sum() / outside.draws + served),
            for_ridership=self.for_ridership,
            bearable=outside.bearable[:count],
            still_to_win=tables.riders.request[~on_line],
        )


def _riders_gain(tables: SketchTables) -> float:
    """Return what the riders of the designed lines save against what they would bear."""
    on_line = tables.journeys["slot"][:-1] >= 0
    saved = tables.riders.trips["bearable"][on_line] - tables.own_cost[on_line] % CHANGING
    return float(saved.sum() * tables.prices.tick * tables.terms.rider_share)
