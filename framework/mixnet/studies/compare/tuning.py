"""The options that tuning tries."""

import math
from typing import Any

import numpy as np

from mixnet.config.draft import Draft
from mixnet.config.keys import keys_of
from mixnet.config.scenario import VAN_SIZE


def tuning_steps(draft: Draft, budget: int) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return the points of the two steps, at most `budget` in all and the method as it is first.

    The first step varies the van size. The second, to be run at the best size, varies the plugins.
    """
    vans = draft.resolve().rules.on_demand
    sizes = list(dict.fromkeys([vans.capacity, *keys_of(type(vans))["capacity"].tune]))[:budget]
    first = [{}] if draft.is_van_size_fixed else [{VAN_SIZE: size} for size in sizes]
    current, *others = tuning_points(draft, budget - len(first) + 1)
    return [size | current for size in first], others


def tuning_points(draft: Draft, budget: int) -> list[dict[str, Any]]:
    """Return at most `budget` settings: the method as it is, then points of its plugins' grid.

    Options that the user has set stay as they are. A grid beyond the budget is sampled.
    """
    scenario = draft.resolve()
    grid, current = {}, {}
    for kind, plugin in scenario.plugins.items():
        for key in keys_of(type(plugin)).values():
            if key.tune and key.name.lower() not in draft.tables[kind]:
                grid[f"{kind}.{key.name}"] = key.tune
                current[f"{kind}.{key.name}"] = getattr(plugin, key.name)
    size = math.prod(map(len, grid.values()))
    drawn = np.random.default_rng(scenario.seed).choice(size, min(size, budget), replace=False)
    others = [index for index in drawn.tolist() if _point(grid, index) != current]
    return [current, *(_point(grid, index) for index in sorted(others[: budget - 1]))]


def _point(grid: dict[str, tuple[Any, ...]], index: int) -> dict[str, Any]:
    places = np.unravel_index(index, [len(values) for values in grid.values()])
    return {key: values[place] for (key, values), place in zip(grid.items(), places, strict=True)}
