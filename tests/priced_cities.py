"""Small generated cities whose problems can price lines."""

from functools import cache

import numpy as np

import mixnet
from commands import SMALL

CITY = {"assigner": "insertion", "generator.requests": 600, "limits.max_walk_min": 8}
CITY |= {"generator.city": "suburban", "on_demand.capacity": 1}  # so dear that buses pay
OPERABLE = {"buses.preset": "operable"}
STYLES = {
    "first": {},
    "cheapest": OPERABLE | {"chooser": "cheapest", "buses.max_fleet": 8},
    "transfers": OPERABLE | {"chooser": "transfers", "residual": "hybrid"},
    "feeder": {"residual": "feeder"},
}


class Fixed(mixnet.RouteDesigner):
    def __init__(self, draw):
        self.draw = draw

    def design(self, problem):
        return self.draw(problem)


def problem_of(**settings):
    return mixnet.problem(SMALL, settings=settings)


@cache
def problem_for(style):
    return problem_of(**CITY, **STYLES[style])


def random_lines(problem, count, seed):
    rng, roads, demand = np.random.default_rng(seed), problem.roads, problem.demand
    ends = roads.nearest[np.column_stack([demand.origin, demand.destination])]
    pairs = rng.choice(ends[ends[:, 0] != ends[:, 1]], count)
    return [mixnet.Line(roads.shortest_path(*pair)) for pair in pairs]
