"""How well `problem.estimate` ranks sets of lines, against their cost when they are simulated."""

from collections.abc import Iterator
from pathlib import Path

import attrs
import numpy as np
from scipy.stats import spearmanr

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE
from benchmarks.searching import sets_passed

_SEARCHES, _ITERATIONS = 2, 24_000
"""Each search gives 25 sets, from its start to its answer."""

_METHOD = OPERABLE | {"chooser": "transfers", "residual": "hybrid"}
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
    for name, city in (_GENERATED | {"manhattan": CITIES["manhattan"](data)}).items():
        problem = mixnet.problem(city, settings=_METHOD)
        sets = [lines for _ in range(_SEARCHES) for lines in sets_passed(problem, _ITERATIONS)]
        estimated = np.array([problem.estimate(lines).total_cost for lines in sets])
        simulated = np.array([_simulated_cost(city, lines) for lines in sets])
        error, per_trip = estimated / simulated - 1, simulated / len(problem.demand)
        best = np.argsort(estimated)[: len(sets) // 2]
        yield (
            f"{name}: {len(sets)} sets that cost {per_trip.min():.2f} to {per_trip.max():.2f}:"
            f" rank correlation {spearmanr(estimated, simulated).statistic:.3f},"
            f" {spearmanr(estimated[best], simulated[best]).statistic:.3f} in the better half,"
            f" mean error {error.mean():+.1%}, largest {np.abs(error).max():.1%}."
        )


def _simulated_cost(city: object, lines: list[mixnet.Line]) -> float:
    run = mixnet.compose(city, designer=_Fixed(lines), settings=_METHOD, simulate=True)
    return run.metrics["total_cost"]
