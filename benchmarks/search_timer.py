"""Time one default `cost-search`, and print JSON.

A short search comes first, so that compiling and the shared simulations are not timed. The search's
own time is that of the design less the full evaluations of its finalists.
"""

import json
import sys
import time

import mixnet
from mixnet_plugins.designers.cost_search.designer import CostSearch


class Counting:
    """Stands in for the problem."""

    def __init__(self, problem):
        self._problem, self.sets, self.evaluating_s, self.evaluating_cpu_s = problem, 0, 0.0, 0.0

    def __getattr__(self, name):
        return getattr(self._problem, name)

    def estimate(self, lines):
        self.sets += 1
        return self._problem.estimate(lines)

    def sketch(self, lines, prices, **terms):
        self.sets += prices + 1
        return self._problem.sketch(lines, prices, **terms)

    def evaluate(self, lines):
        start_s, start_cpu_s = time.perf_counter(), time.process_time()
        metrics = self._problem.evaluate(lines)
        self.evaluating_s += time.perf_counter() - start_s
        self.evaluating_cpu_s += time.process_time() - start_cpu_s
        return metrics


class Timed(mixnet.RouteDesigner):
    def design(self, problem):
        CostSearch(iterations=300).design(problem)
        counting, start_s, start_cpu_s = Counting(problem), time.perf_counter(), time.process_time()
        lines = CostSearch().design(counting)
        found["design_s"] = time.perf_counter() - start_s
        found["search_s"] = found["design_s"] - counting.evaluating_s
        found["search_cpu_s"] = time.process_time() - start_cpu_s - counting.evaluating_cpu_s
        found["sets"] = counting.sets
        return lines


if __name__ == "__main__":
    scenario, chooser, residual = sys.argv[1:]
    found = {}
    mixnet.compose(scenario, designer=Timed(), chooser=chooser, residual=residual)
    print(json.dumps(found))
