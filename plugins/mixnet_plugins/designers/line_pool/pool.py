"""The lines that the programme may pick from."""

import numpy as np

import mixnet
from mixnet_plugins.designers.greedy_od import GreedyOd
from mixnet_plugins.designers.greedy_paths import GreedyPaths

_LENGTH_POWER = 3
"""Most trips are too short to make a line, so a trip is drawn by this power of its length."""


def pool_of(problem: mixnet.DesignProblem, drawn_paths: int) -> list[mixnet.Line]:
    """Return the lines of the paper's two algorithms, and the shortest paths of some trips."""
    lines = [*GreedyPaths().design(problem), *GreedyOd().design(problem)]
    lines += _drawn_lines(problem, drawn_paths)
    return list({line.nodes.tobytes(): line for line in lines}.values())


def _drawn_lines(problem: mixnet.DesignProblem, count: int) -> list[mixnet.Line]:
    roads, demand = problem.roads, problem.demand
    start, end = roads.nearest[demand.origin], roads.nearest[demand.destination]
    weight = np.where(start != end, problem.direct_s.astype(float) ** _LENGTH_POWER, 0)
    if not (count := min(count, int(np.count_nonzero(weight)))):
        return []
    trips = problem.rng.choice(len(weight), count, replace=False, p=weight / weight.sum())
    return [mixnet.Line(roads.shortest_path(start[trip], end[trip])) for trip in trips]
