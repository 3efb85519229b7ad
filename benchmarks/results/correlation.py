"""How well `problem.estimate` ranks sets of lines, against their cost when they are simulated."""

from collections.abc import Iterator
from pathlib import Path

import attrs
import numpy as np
from scipy.stats import spearmanr

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE
from benchmarks.searching import sets_passed
from mixnet_plugins.designers.greedy_od import GreedyOd
from mixnet_plugins.designers.greedy_paths import GreedyPaths

_ITERATIONS = 24_000
_SETS_OF_EACH_KIND = 25
"""A search passes so many sets from its start to its answer. As many come from the paper."""

_METHOD = OPERABLE | {"chooser": "transfers", "residual": "hybrid", "assigner": "insertion"}
_WALKS = {"limits.max_walk_min": 10}
_GENERATED = {
    "town": {"generator.city": "demo", "generator.nodes": 600, "generator.requests": 4000} | _WALKS,
    "region": {"generator.city": "coastal", "generator.nodes": 1500, "generator.requests": 6000}
    | _WALKS,
}


@attrs.frozen
class _Fixed(mixnet.RouteDesigner):
    lines: list[mixnet.Line]

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        return self.lines


def tables(data: Path, scratch: Path) -> Iterator[str]:
    yield "| city | sets | all | the search's own | a second simulation of those | mean error |"
    for name, city in (_GENERATED | {"manhattan": CITIES["manhattan"](data)}).items():
        problem = mixnet.problem(city, settings=_METHOD)
        passed = sets_passed(problem, _ITERATIONS)
        sets, own = [*passed, *_paper_sets(problem)], slice(len(passed))
        estimated = np.array([problem.estimate(lines).total_cost for lines in sets])
        simulated = np.array([_simulated_cost(city, lines, seed=0) for lines in sets])
        again = [_simulated_cost(city, lines, seed=1) for lines in passed]
        pairs = (estimated, simulated), (estimated[own], simulated[own]), (again, simulated[own])
        ranks = " | ".join(f"{spearmanr(*pair).statistic:.2f}" for pair in pairs)
        yield f"| {name} | {len(sets)} | {ranks} | {np.mean(estimated / simulated - 1):+.1%} |"


def _paper_sets(problem: mixnet.DesignProblem) -> list[list[mixnet.Line]]:
    """Return the first line of each of the paper's designers, the first two, and so on."""
    designs = [each(min_rider_share=0).design(problem) for each in (GreedyPaths, GreedyOd)]
    sizes = range(1, max(map(len, designs)) + 1)
    sets = [lines[:size] for size in sizes for lines in designs if size <= len(lines)]
    return sets[:_SETS_OF_EACH_KIND]


def _simulated_cost(city: object, lines: list[mixnet.Line], seed: int) -> float:
    settings = _METHOD | {"search.seed": seed}
    run = mixnet.compose(city, designer=_Fixed(lines), settings=settings, simulate=True)
    return run.metrics["total_cost"]
