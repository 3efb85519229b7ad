"""The same small changes in the classic benchmark, where each set is scored as a whole."""

import math

import numpy as np

import mixnet
from mixnet_plugins.designers.cost_search.builder import LineBuilder
from mixnet_plugins.designers.cost_search.cycles import TRIAL, Cycles
from mixnet_plugins.designers.cost_search.drawing_rules import DrawingRules
from mixnet_plugins.designers.cost_search.moves import change_line
from mixnet_plugins.designers.cost_search.new_lines import along_trip

_HEAT = 6e-4, 1e-5
"""The first and last temperature, as shares of the score."""

_NEW_LINE_SHARE = 0.1
_MOST_ITERATIONS = 20_000
"""Python draws and scores about so many sets in half a minute."""


def anneal_on_scores(
    problem: mixnet.DesignProblem, rules: DrawingRules, lines: list[mixnet.Line], iterations: int
) -> list[mixnet.Line]:
    """Return the best set that was passed. It keeps the benchmark's limits only with `--repair`."""
    if problem.evaluations_left == math.inf:
        iterations = min(iterations, _MOST_ITERATIONS)
    rng, room = problem.rng, 2 * problem.network.node_count + 2
    builder = LineBuilder.of(problem, rules.streets, room, np.zeros(0))
    best, least = lines, math.inf
    cost = math.inf
    for heat in np.geomspace(*_HEAT, iterations).tolist():
        place = int(rng.integers(max(len(lines), problem.line_limits.count)))
        cycles = Cycles.of([problem.route(line) for line in lines[place : place + 1]], 2, room)
        if place >= len(lines) or rng.random() < _NEW_LINE_SHARE:
            is_line = along_trip(builder, cycles)
        else:
            is_line = change_line(builder, cycles, 1)
        if not is_line:
            continue
        tried = [*lines[:place], cycles.line(TRIAL, return_empty=True), *lines[place + 1 :]]
        new_cost = problem.estimate(tried).total_cost
        if new_cost <= cost * (1 - heat * math.log(1 - rng.random())):
            lines, cost = tried, new_cost
            best, least = (lines, cost) if cost < least else (best, least)
    return best
