"""Simulated annealing over sets of lines, on the estimate of their cost."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import mixnet
from mixnet_plugins.designers.cost_search.neighbours import Neighbours

_GRACE = 2
"""A new line is let in more easily than other changes, since it has had no time to improve."""


class Design(NamedTuple):
    """Lines with their estimate."""

    lines: list[mixnet.Line]
    estimate: mixnet.Estimate

    @staticmethod
    def of(lines: list[mixnet.Line], problem: mixnet.DesignProblem) -> "Design":
        """Estimate the lines, and leave out those that nobody rides."""
        estimate = problem.estimate(lines)
        if estimate.riders.all():
            return Design(lines, estimate)
        return Design.of([x for x, n in zip(lines, estimate.riders, strict=True) if n], problem)

    def cost(self, on_demand_weight: float = 1.0) -> float:
        """Return the estimated cost, with its on-demand part counted so many times."""
        return self.estimate.total_cost + (on_demand_weight - 1) * self.estimate.on_demand_cost


class Schedule(NamedTuple):
    """A stretch of the search. Temperatures are shares of the cost."""

    iterations: int
    first_heat: float
    last_heat: float
    on_demand_weight: float = 1.0


def anneal(problem: mixnet.DesignProblem, start: Design, schedule: Schedule) -> Iterator[Design]:
    """Try one random change per iteration, and yield the best design so far after each."""
    neighbours, weight = Neighbours(problem), schedule.on_demand_weight
    best = current = start
    for heat in np.geomspace(schedule.first_heat, schedule.last_heat, schedule.iterations):
        if (lines := neighbours.draw(current.lines, current.estimate.on_demand)) is not None:
            candidate = Design.of(lines, problem)
            allowed = -heat * best.cost(weight) * math.log(1 - problem.rng.random())
            allowed *= _GRACE if len(candidate.lines) > len(current.lines) else 1
            if candidate.cost(weight) < current.cost(weight) + allowed:
                current = candidate
                best = current if current.cost(weight) < best.cost(weight) else best
        yield best
