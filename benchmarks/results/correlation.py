"""How well `problem.estimate` ranks sets of lines, against their cost when they are simulated."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.stats import spearmanr

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE
from benchmarks.searching import sets_passed
from mixnet_plugins.designers.greedy_od import GreedyOd
from mixnet_plugins.designers.greedy_paths import GreedyPaths

_ITERATIONS = 24_000
_SETS = 50
"""Half of them are those that a search passes, from its start to its answer."""

_LAST_SETS = 12
"""The second half of a search."""

_METHOD = OPERABLE | {"chooser": "transfers", "residual": "hybrid", "assigner": "insertion"}
_WALKS = {"limits.max_walk_min": 10}
_GENERATED = {
    "town": {"generator.city": "suburban", "generator.nodes": 600, "generator.requests": 4000},
    "city": {"generator.city": "compact", "generator.nodes": 1000, "generator.requests": 6000},
    "region": {"generator.city": "coastal", "generator.nodes": 1500, "generator.requests": 6000},
}
_HEADER = (
    "| city | sets | their costs | all | the search's | its last | a second seed, all"
    " | a second seed, the last | mean error, all | mean error, the last |"
)


def tables(data: Path, scratch: Path) -> Iterator[str]:
    yield _HEADER
    generated = {name: city | _WALKS for name, city in _GENERATED.items()}
    for name, city in (generated | {"manhattan": CITIES["manhattan"](data)}).items():
        yield f"| {name} | {' | '.join(_cells(city))} |"


def _cells(city: object) -> list[str]:
    problem = mixnet.problem(city, settings=_METHOD)
    passed = sets_passed(problem, _ITERATIONS)
    sets = [*_paper_sets(problem, _SETS - len(passed)), *passed]
    own, last = slice(-len(passed), None), slice(-_LAST_SETS, None)
    estimated = np.array([problem.estimate(lines).total_cost for lines in sets])
    simulated = _simulated(problem, sets)
    again = _simulated(mixnet.problem(city, settings=_METHOD | {"search.seed": 1}), sets)
    pairs = [(estimated[part], simulated[part]) for part in (slice(None), own, last)]
    pairs += [(again[part], simulated[part]) for part in (slice(None), last)]
    error, per_trip = estimated / simulated - 1, simulated / len(problem.demand)
    return [
        str(len(sets)),
        f"{per_trip.min():.2f} to {per_trip.max():.2f}",
        *(f"{spearmanr(*pair).statistic:.2f}" for pair in pairs),
        f"{error.mean():+.1%}",
        f"{error[last].mean():+.1%}",
    ]


def _paper_sets(problem: mixnet.DesignProblem, count: int) -> list[list[mixnet.Line]]:
    """Return the first two lines of each of the paper's designers, the first three, and so on."""
    designs = [each(min_rider_share=0).design(problem) for each in (GreedyPaths, GreedyOd)]
    sizes = range(2, max(map(len, designs)) + 1)
    return [lines[:size] for size in sizes for lines in designs if size <= len(lines)][:count]


def _simulated(problem: mixnet.DesignProblem, sets: list[list]) -> np.ndarray:
    return np.array([problem.simulate(lines)["total_cost"] for lines in sets])
