"""Keep designed lines within the buses and the money that there are, whatever plugins answered."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mixnet.errors import InputError
from mixnet.model.arrays import Array, floats, ints
from mixnet.model.rules import Rules
from mixnet.service.operation import Operation, PeriodDemand, seats_and_cost
from mixnet.service.planned import Loads
from mixnet.service.spending import Spending

_STEPS = 4000
"""Money is shared out among the lines in so many equal parts."""


_WAIT_PER_E_FOLD_S = 1200.0
"""A first guess, as for a logit of 0.06 a minute. Whoever uses it looks again and corrects."""


class _Option(NamedTuple):
    """One way to run a line: its departures by period, their cost to all, and what they take."""

    departures: list[int]
    cost: float
    fleet: int
    money: float


def least_fleets(loads: Loads) -> Array:
    """Return, per line, the fewest buses that can carry its riders."""
    return ints(
        [
            max(period.buses(period.departures_that_fit()) for period in line)
            for line in loads.periods
        ]
    )


def lines_that_fit(riders: Array, least: Array, limit: float) -> Array:
    """Return a mask of the lines to run, where each takes its `least` of a limit.

    Those with most riders for what they take come first.
    """
    runs, left = np.zeros(len(riders), bool), limit
    for line in np.argsort(-riders / np.where(least > 0, least, 1), kind="stable"):
        if least[line] <= left:
            runs[line], left = True, left - least[line]
    return runs


def lines_beyond(loads: Loads, spending: Spending, rules: Rules) -> dict[int, str]:
    """Return the lines that must close, each with the key of the limit that closes it."""
    if spending.buses < math.inf:
        runs = lines_that_fit(loads.riders, least_fleets(loads), spending.buses)
        if not runs.all():
            return dict.fromkeys(loads.ridden[np.flatnonzero(~runs)].tolist(), "buses.max_fleet")
    if spending.money < math.inf:
        least = floats([_least(periods, rules).money for periods in loads.periods])
        closed = np.flatnonzero(~lines_that_fit(loads.riders, least, spending.money))
        return dict.fromkeys(loads.ridden[closed].tolist(), "limits.max_operator_cost")
    return {}


def share_needed(loads: Loads, spending: Spending, rules: Rules) -> float:
    """Return the least that the riders need of the buses or of the money, whichever binds more."""
    money = sum(_least(periods, rules).money for periods in loads.periods)
    return max(
        money / max(spending.money, 1e-9), least_fleets(loads).sum() / max(spending.buses, 1e-9)
    )


def crowding_for(crowding_s: Any, excess: Any) -> Any:
    """Return about the further wait at which travellers who choose are `excess` times fewer."""
    return np.maximum(crowding_s + _WAIT_PER_E_FOLD_S * np.log(np.maximum(excess, 1e-9)), 0.0)


def too_small_a_fleet(loads: Loads, rules: Rules) -> InputError:
    """Return the error for a limit under which none of these lines can run."""
    return InputError(
        f"buses.max_fleet is {rules.buses.max_fleet}, which is too few for any line: the smallest"
        f" needs {least_fleets(loads).min()} buses for its riders. Raise buses.max_fleet, or use"
        " --designer none."
    )


def within_limits(
    loads: Loads, departures: list[list[int]], spending: Spending, rules: Rules
) -> list[list[int]]:
    """Return the departures, cut where that costs least. No line may be among `lines_beyond`."""
    if spending.buses < math.inf:
        lines = list(zip(loads.periods, departures, strict=True))
        if sum(_fleet(*line) for line in lines) > spending.buses:
            options = [_options(*line, rules) for line in lines]
            fleets = [[option.fleet for option in own] for own in options]
            picks = _cheapest_together(_costs(options), fleets, int(spending.buses))
            departures = _picked(options, picks)
    if spending.money < math.inf:
        lines = list(zip(loads.periods, departures, strict=True))
        if money_for(loads, departures, rules) > spending.money:
            options = [[_least(line[0], rules), *_options(*line, rules)] for line in lines]
            money = [floats([option.money for option in own]) for own in options]
            picks = cheapest_for_money(_costs(options), money, spending.money)
            departures = _picked(options, picks)
    return departures


def cheapest_for_money(costs: Sequence[Array], money: Sequence[Array], limit: float) -> list[int]:
    """Pick one option per line. The first of each takes least money, and those are within it."""
    step = max(limit - sum(own[0] for own in money), 1e-9) / _STEPS
    extra = [[math.ceil(max(each - own[0], 0) / step) for each in own] for own in money]
    return _cheapest_together(costs, extra, _STEPS)


def money_for(loads: Loads, departures: list[list[int]], rules: Rules) -> float:
    """Return what the designed lines cost the operator at these departures."""
    return sum(_option(*line, rules).money for line in zip(loads.periods, departures, strict=True))


def _fleet(periods: Sequence[PeriodDemand], departures: Sequence[int]) -> int:
    return max(period.buses(count) for period, count in zip(periods, departures, strict=True))


def _least(periods: Sequence[PeriodDemand], rules: Rules) -> _Option:
    return _option(periods, [period.departures_that_fit() for period in periods], rules)


def _option(periods: Sequence[PeriodDemand], counts: list[int], rules: Rules) -> _Option:
    operations = [period.operate(count) for period, count in zip(periods, counts, strict=True)]
    wait_s = sum(each.wait_s * len(each.ride_s) for each in operations)
    ride_s = sum(each.ride_s.sum() for each in operations)
    money, fleet = seats_and_cost(periods, operations, rules)[1], max(o.buses for o in operations)
    return _Option(counts, money + rules.costs.riders(0, wait_s, ride_s), fleet, money)


def _options(periods: Sequence[PeriodDemand], wanted: Sequence[int], rules: Rules) -> list[_Option]:
    """Return, for each fleet, the service that comes nearest to the wanted departures."""
    menus = [_fitting(period, most, rules) for period, most in zip(periods, wanted, strict=True)]
    fewest = max(min(operation.buses for operation in menu.values()) for menu in menus)
    options = []
    for fleet in range(fewest, _fleet(periods, wanted) + 1):
        counts = [max(count for count in menu if menu[count].buses <= fleet) for menu in menus]
        options.append(_option(periods, counts, rules)._replace(fleet=fleet))
    return options


def _fitting(period: PeriodDemand, most: int, rules: Rules) -> dict[int, Operation]:
    """Return the operation at each number of departures, up to `most`, that the riders fit."""
    tried = {count: period.operate(count) for count in range(period.least_departures, most + 1)}
    return {count: each for count, each in tried.items() if each.peak_load <= rules.buses.max_load}


def _costs(options: Sequence[Sequence[_Option]]) -> list[Array]:
    return [floats([option.cost for option in own]) for own in options]


def _picked(options: Sequence[Sequence[_Option]], picks: Sequence[int]) -> list[list[int]]:
    return [own[pick].departures for own, pick in zip(options, picks, strict=True)]


def _cheapest_together(
    costs: Sequence[Array], takes: Sequence[Sequence[int]], limit: int
) -> list[int]:
    """Pick one option per line, by dynamic programming over what those so far take of a limit."""
    least_cost, picks = np.zeros(limit + 1), []
    for of_line, amounts in zip(costs, takes, strict=True):
        totals = np.full((len(of_line), limit + 1), np.inf)
        for row, cost, amount in zip(totals, of_line, amounts, strict=True):
            if amount <= limit:
                row[amount:] = least_cost[: limit + 1 - amount] + cost
        least_cost = totals.min(axis=0)
        picks.append(totals.argmin(axis=0))
    chosen, left = [], limit
    for amounts, pick in reversed(list(zip(takes, picks, strict=True))):
        chosen.append(int(pick[left]))
        left -= amounts[pick[left]]
    return chosen[::-1]
