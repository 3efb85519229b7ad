"""Time estimates of ten lines, one of which changes each time, and print JSON.

The lines follow random trips. A first pass is not timed, since it compiles and runs the simulations
that calibrate the estimate.
"""

import json
import sys
import time
from statistics import median

import numpy as np

import mixnet

_LINES, _SETS, _PASSES = 10, 30, 3


def changing_sets(problem: mixnet.DesignProblem) -> list[list[mixnet.Line]]:
    ends = problem.roads.nearest[np.c_[problem.demand.origin, problem.demand.destination]]
    drawn = np.random.default_rng(0).choice(ends[ends[:, 0] != ends[:, 1]], _LINES + _SETS)
    lines = [mixnet.Line(problem.roads.shortest_path(*pair)) for pair in drawn]
    return [lines[first : first + _LINES] for first in range(1 + _SETS)]


if __name__ == "__main__":
    scenario, chooser, residual = sys.argv[1:]
    problem = mixnet.problem(scenario, chooser=chooser, residual=residual, assigner="insertion")
    times_s = []
    for _ in range(1 + _PASSES):
        first, *sets = changing_sets(problem)
        problem.estimate(first)
        start_s = time.process_time()
        costs = [problem.estimate(lines).total_cost for lines in sets]
        times_s.append((time.process_time() - start_s) / _SETS)
    print(json.dumps({"cpu_s": median(times_s[1:]), "costs": costs}))
