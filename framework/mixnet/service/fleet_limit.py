"""Keep the buses within `buses.max_fleet`, in the same way whatever the plugins answered."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mixnet.errors import InputError
from mixnet.model.arrays import Array, ints
from mixnet.model.rules import Rules
from mixnet.service.operation import Operation, PeriodDemand, seats_and_cost
from mixnet.service.planned import Loads


class _Option(NamedTuple):
    """One way to run a line: its departures by period, their cost, and the buses that they take."""

    departures: list[int]
    cost: float
    fleet: int


def least_fleets(loads: Loads) -> Array:
    """Return, per line, the fewest buses that can carry its riders."""
    return ints(
        [
            max(period.buses(period.departures_that_fit()) for period in line)
            for line in loads.periods
        ]
    )


def lines_that_fit(riders: Array, least_fleet: Array, max_fleet: int) -> Array:
    """Return a mask of the lines to run. Those with most riders per bus get their buses first."""
    runs, left = np.zeros(len(riders), bool), max_fleet
    for line in np.argsort(-riders / np.maximum(least_fleet, 1), kind="stable"):
        if least_fleet[line] <= left:
            runs[line], left = True, left - least_fleet[line]
    return runs


def too_small_a_fleet(loads: Loads, rules: Rules) -> InputError:
    """Return the error for a limit under which none of these lines can run."""
    return InputError(
        f"buses.max_fleet is {rules.buses.max_fleet}, which is too few for any line: the smallest"
        f" needs {least_fleets(loads).min()} buses for its riders. Raise buses.max_fleet, or use"
        " --designer none."
    )


def within_fleet(loads: Loads, departures: list[list[int]], rules: Rules) -> list[list[int]]:
    """Return the departures, cut where that costs least if they take too many buses.

    The lines' `least_fleets` must be within the limit.
    """
    lines, max_fleet = list(zip(loads.periods, departures, strict=True)), rules.buses.max_fleet
    if max_fleet is None or sum(_fleet(*line) for line in lines) <= max_fleet:
        return departures
    options = [_options(periods, wanted, rules) for periods, wanted in lines]
    return [option.departures for option in _cheapest_together(options, max_fleet)]


def _fleet(periods: Sequence[PeriodDemand], departures: Sequence[int]) -> int:
    return max(period.buses(count) for period, count in zip(periods, departures, strict=True))


def _options(periods: Sequence[PeriodDemand], wanted: Sequence[int], rules: Rules) -> list[_Option]:
    """Return, for each fleet, the service that comes nearest to the wanted departures."""
    menus = [_fitting(period, most, rules) for period, most in zip(periods, wanted, strict=True)]
    fewest = max(min(operation.buses for operation in menu.values()) for menu in menus)
    options = []
    for fleet in range(fewest, _fleet(periods, wanted) + 1):
        counts = [max(count for count in menu if menu[count].buses <= fleet) for menu in menus]
        operations = [menu[count] for menu, count in zip(menus, counts, strict=True)]
        options.append(_Option(counts, _cost(periods, operations, rules), fleet))
    return options


def _fitting(period: PeriodDemand, most: int, rules: Rules) -> dict[int, Operation]:
    """Return the operation at each number of departures, up to `most`, that the riders fit."""
    tried = {count: period.operate(count) for count in range(period.least_departures, most + 1)}
    return {count: each for count, each in tried.items() if each.peak_load <= rules.buses.max_load}


def _cost(periods: Sequence[PeriodDemand], operations: Sequence[Operation], rules: Rules) -> float:
    wait_s = sum(each.wait_s * len(each.ride_s) for each in operations)
    ride_s = sum(each.ride_s.sum() for each in operations)
    return seats_and_cost(periods, operations, rules)[1] + rules.costs.riders(0, wait_s, ride_s)


def _cheapest_together(options: Sequence[Sequence[_Option]], max_fleet: int) -> list[_Option]:
    """Pick one option per line, by dynamic programming over the buses used so far."""
    least_cost, picks = np.zeros(max_fleet + 1), []
    for of_line in options:
        totals = np.full((len(of_line), max_fleet + 1), np.inf)
        for row, (_, cost, fleet) in zip(totals, of_line, strict=True):
            if fleet <= max_fleet:
                row[fleet:] = least_cost[: max_fleet + 1 - fleet] + cost
        least_cost = totals.min(axis=0)
        picks.append(totals.argmin(axis=0))
    chosen, left = [], max_fleet
    for of_line, pick in zip(reversed(options), reversed(picks), strict=True):
        chosen.append(of_line[pick[left]])
        left -= chosen[-1].fleet
    return chosen[::-1]
