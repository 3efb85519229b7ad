"""Hold a set of lines to its money in the way that a run does, while its travellers settle.

Each line could run with several fleets, and the money goes to the combination that costs least.
Lines close if the least that they need is too dear. Where buses are full, crowding puts riders off.
"""

import numpy as np

from mixnet.estimate.frequencies import Services, Terms, run_with_fleet
from mixnet.estimate.steps import choose_all, take_out
from mixnet.estimate.tables import SketchTables
from mixnet.jit import leaf_kernel
from mixnet.model.arrays import Array, ints
from mixnet.service.costs import BusRates
from mixnet.service.fleet_limit import cheapest_for_money, crowding_for, lines_that_fit

_ROUNDS, _MOST_ROUNDS = 5, 9
"""Riders choose at least so many times, and at most so many while buses are overfull."""

_OVERSHOOT, _LEAST_WEIGHT = 1.15, 1e-3
"""To use the money up, its weight falls until the lines ask for so many times as much."""

_FULL, _NEAR_ENOUGH = 1.3, 0.03
"""Buses are full at this mean load at their busiest place, in seats.

It tops 1 since riders who are left behind take the trips that lead out of the day. It was read off
generated towns on which no result is reported.
"""


def at_weight(tables: SketchTables, rates: BusRates, weight: float) -> SketchTables:
    """Return the tables with these rates, in which the operator's money counts so many times."""
    prices = {name: weight * getattr(rates, name) for name in rates._fields[:4]}
    return tables._replace(terms=tables.terms._replace(rates=rates._replace(**prices)))


def within_money(
    tables: SketchTables, usual_weight: float, money: float, to_use_up: float
) -> tuple[SketchTables, float]:
    """Return the settled tables, and the weight of money in them.

    Lines that would spend less than `to_use_up` run more often, until they spend that.
    """
    rates, weight, rounds = tables.terms.rates, usual_weight, 0
    periods = tables.services.periods
    while True:
        tables = at_weight(tables, rates, weight)
        choose_all(tables, True, False)
        wanted = tables.services.operator_cost / weight
        if 0 < wanted < to_use_up and weight > _LEAST_WEIGHT:
            weight *= (wanted / to_use_up / _OVERSHOOT) ** 2
            continue
        limit = money if weight == usual_weight else to_use_up
        if wanted > limit and not _shared_out(tables, weight * limit):
            continue
        rounds += 1
        if (_crowd(tables) < _NEAR_ENOUGH and rounds >= _ROUNDS) or rounds == _MOST_ROUNDS:
            return tables, weight
        # Many riders take large buses, those come rarely, and so few ride. Averages end that cycle.
        expected = periods["expected_departures"]
        periods["departures"] = expected + (periods["departures"] - expected) / rounds


def _shared_out(tables: SketchTables, limit: float) -> bool:
    """Give the lines their fleets within a limit, and say so. Or else close those beyond it."""
    services, slots = tables.services, np.flatnonzero(tables.services.lines["fleet"])
    costs, money = np.full((2, len(slots), services.lines["fleet"].max() + 1), np.inf)
    trial = services._replace(lines=services.lines.copy(), periods=services.periods.copy())
    _try_fleets(trial, tables.terms, slots, costs, money)
    fits = lines_that_fit(services.periods["riders"][slots].sum(axis=1), money.min(axis=1), limit)
    for slot in slots[~fits].tolist():
        take_out(tables, slot)
    if fits.all():
        menus = [own.argsort(kind="stable")[: np.isfinite(own).sum()] for own in money]
        of_menus = [list(map(np.take, table, menus)) for table in (costs, money)]
        picks = cheapest_for_money(of_menus[0], of_menus[1], limit)
        _set_fleets(services, tables.terms, slots, ints(list(map(np.take, menus, picks))))
    return bool(fits.all())


def _crowd(tables: SketchTables) -> float:
    """Adjust the crowding of each line and period. Return the share of riders still to move."""
    periods, largest = tables.services.periods, tables.terms.largest_bus
    excess = periods["peak"] / (_FULL * largest * periods["departures"].clip(min=1))
    is_felt = (excess > 1) | (periods["crowding_s"] > 0)
    periods["crowding_s"] = crowding_for(periods["crowding_s"], np.sqrt(excess))
    to_move = (periods["riders"] * abs(excess - 1))[is_felt].sum()
    return float(to_move / max(periods["riders"].sum(), 1))


@leaf_kernel
def _try_fleets(services: Services, terms: Terms, slots: Array, costs: Array, money: Array) -> None:
    """Fill in each line's costs by fleet, up to the one that it has. That spoils the services."""
    for row, slot in enumerate(slots):
        line = services.lines[slot]
        costs[row, line.fleet], money[row, line.fleet] = line.cost, line.operator_cost
        for fleet in range(1, line.fleet):
            costs[row, fleet] = run_with_fleet(line, services.periods[slot], terms, fleet)
            money[row, fleet] = line.operator_cost if costs[row, fleet] < np.inf else np.inf


@leaf_kernel
def _set_fleets(services: Services, terms: Terms, slots: Array, fleets: Array) -> None:
    for row, slot in enumerate(slots):
        line = services.lines[slot]
        if fleets[row] != line.fleet:
            line.fleet = fleets[row]
            line.cost = run_with_fleet(line, services.periods[slot], terms, line.fleet)
