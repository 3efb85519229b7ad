"""Time a default `cost-search` on one core and on two, in turns, and print JSON.

A shared machine changes its speed from minute to minute, so each side gets several turns.
"""

import json
import sys
import time

import attrs
import numba
import numpy as np

import mixnet
from mixnet_plugins.designers.cost_search.designer import CostSearch

_TURNS = 3


class Unconfirmed:
    """Stands in for the problem. It notes the finalists, and does not simulate them."""

    def __init__(self, problem):
        self._problem, self.rng, self.finalists = problem, np.random.default_rng(0), []

    def __getattr__(self, name):
        return getattr(self._problem, name)

    def evaluate(self, lines):
        self.finalists.append([_described(line) for line in lines])
        return {"total_cost": 0.0}


def _described(line):
    """Return all that a line is: its way out and back, its stops and its seats."""
    return [np.asarray(value).tolist() for value in attrs.astuple(line, recurse=False)]


def main() -> None:
    problem = mixnet.problem(sys.argv[1])
    CostSearch(iterations=300).design(Unconfirmed(problem))
    times_s, results = {1: [], 2: []}, []
    for cores in [*times_s] * _TURNS:
        numba.config.NUMBA_NUM_THREADS = cores
        unconfirmed, start_s = Unconfirmed(problem), time.perf_counter()
        CostSearch().design(unconfirmed)
        times_s[cores].append(time.perf_counter() - start_s)
        results.append(unconfirmed.finalists)
        if results[-1] != results[0]:
            raise RuntimeError("one core and two cores found different lines")
    print(json.dumps(times_s))


if __name__ == "__main__":
    main()
