"""How well `problem.estimate` ranks sets of lines on Manhattan."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from scipy.stats import spearmanr

import mixnet
from benchmarks.results.cities import CITIES
from mixnet_plugins.designers.cost_search.annealing import Design, Schedule, anneal
from mixnet_plugins.designers.greedy_paths import GreedyPaths

_SETS, _STEPS = 50, 120


class Sampler(mixnet.RouteDesigner):
    """Takes the sets that five searches pass on their way, as a designer would meet them."""

    def __init__(self) -> None:
        self.costs: list[tuple[float, float]] = []

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        start, seen = Design.of(GreedyPaths().design(problem), problem), set()
        while len(seen) < _SETS:
            search = anneal(problem, start, Schedule(10 * _STEPS, 6e-4, 1e-4))
            for design in islice(search, _STEPS - 1, None, _STEPS):
                if tuple(design.lines) not in seen:
                    seen.add(tuple(design.lines))
                    self.costs.append((design.cost(), problem.evaluate(design.lines)["total_cost"]))
        return design.lines


def tables(data: Path, scratch: Path) -> Iterator[str]:
    sampler = Sampler()
    trips = mixnet.compose(CITIES["manhattan"](data), designer=sampler).metrics["trips"]
    estimated, simulated = np.transpose(sampler.costs) / trips
    yield (
        f"{len(simulated)} sets that cost {simulated.min():.2f} to {simulated.max():.2f} per trip:"
        f" rank correlation {spearmanr(estimated, simulated).statistic:.3f},"
        f" mean error {np.mean(estimated / simulated - 1):+.1%},"
        f" largest {np.abs(estimated / simulated - 1).max():.1%}."
    )
