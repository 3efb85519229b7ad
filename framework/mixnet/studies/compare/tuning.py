"""The options that tuning tries."""

import math
from typing import Any

import numpy as np

from mixnet.config.draft import Draft
from mixnet.config.keys import keys_of
from mixnet.config.scenario import FLEET, VAN_SIZE, Scenario

STEPS = "Tuning the fleet", "Tuning the sizes", "Tuning the plugins"

_FLEET_SHARES = (0.6, 0.3, 0.1, 0.0)
"""Of the most vans that there can be. A fleet with no limit takes all that the lines leave."""

_BUS_SIZES = 3

Point = dict[str, Any]


def tuning_steps(draft: Draft, budget: int) -> tuple[list[Point], list[Point], list[Point]]:
    """Return the points of the `STEPS`, at most `budget` in all and the method as it is first.

    Each step is to be run at the best point so far. The fleet varies only under a budget.
    """
    scenario = draft.resolve()
    vans = scenario.rules.on_demand
    fleets = [] if FLEET in draft.fixed else _smaller_fleets(scenario)[: budget - 1]
    is_sized = VAN_SIZE in draft.fixed or vans.max_fleet == 0
    sizes = [size for size in keys_of(type(vans))["capacity"].tune if size != vans.capacity]
    sizes = [] if is_sized else sizes[: budget - 1 - len(fleets)]
    buses = _smaller_buses(draft, scenario)[: budget - 1 - len(fleets) - len(sizes)]
    current, *others = tuning_points(draft, budget - len(fleets) - len(sizes) - len(buses))
    current = current if is_sized else {VAN_SIZE: vans.capacity} | current
    splits = [current, *(current | {FLEET: fleet} for fleet in fleets)]
    return splits, [{VAN_SIZE: size} for size in sizes] + buses, others


def is_worth_trying(point: Point, best: Point) -> bool:
    """Vans have no size to tune where it is best to have none."""
    return VAN_SIZE not in point or best.get(FLEET) != 0


def tuning_points(draft: Draft, budget: int) -> list[Point]:
    """Return at most `budget` settings: the method as it is, then points of its plugins' grid.

    Options that the user has set stay as they are. A grid beyond the budget is sampled.
    """
    scenario = draft.resolve()
    grid, current = {}, {}
    for kind, plugin in scenario.method_plugins.items():
        for key in keys_of(type(plugin)).values():
            if key.tune and key.name.lower() not in draft.tables[kind]:
                grid[f"{kind}.{key.name}"] = key.tune
                current[f"{kind}.{key.name}"] = getattr(plugin, key.name)
    size = math.prod(map(len, grid.values()))
    drawn = np.random.default_rng(scenario.seed).choice(size, min(size, budget), replace=False)
    others = [index for index in drawn.tolist() if _point(grid, index) != current]
    return [current, *(_point(grid, index) for index in sorted(others[: budget - 1]))]


def _smaller_fleets(scenario: Scenario) -> list[int]:
    """Return the fleets that leave more of a budget for lines, or unspent."""
    rules = scenario.rules
    vans, budget = rules.on_demand, rules.limits.max_operator_cost
    of_zones = [zone.vehicles for zone in vans.zones]
    wants_all = scenario.designer.name == "none" and scenario.search.objective == "ridership"
    if budget is None or wants_all or (of_zones and None not in of_zones):
        return []
    price = rules.costs.capital(vans.capacity)
    most = (budget / price if price else 0) if vans.max_fleet is None else vans.max_fleet
    taken = sum(filter(None, of_zones))
    fleets = dict.fromkeys(taken + math.ceil(s * max(most - taken, 0)) for s in _FLEET_SHARES)
    return [size for size in fleets if size != vans.max_fleet and (size > taken or not taken)]


def _smaller_buses(draft: Draft, scenario: Scenario) -> list[Point]:
    """Return limits on the buses' size, under which a budget buys more of them."""
    buses = scenario.rules.buses
    is_open = scenario.designer.name != "none" and "max_capacity" not in draft.tables["buses"]
    is_rationed = not scenario.is_captive and scenario.rules.limits.max_operator_cost is not None
    if not (is_open and is_rationed) or buses.sizes == "any":
        return []
    smaller = [size for size in sorted(buses.sizes)[:-1] if size < buses.max_capacity]
    return [{"buses.max_capacity": size} for size in smaller[:_BUS_SIZES]]


def _point(grid: dict[str, tuple[Any, ...]], index: int) -> Point:
    places = np.unravel_index(index, [len(values) for values in grid.values()])
    return {key: values[place] for (key, values), place in zip(grid.items(), places, strict=True)}
