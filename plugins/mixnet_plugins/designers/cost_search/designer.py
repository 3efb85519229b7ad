"""Search on the estimate, and confirm by simulation."""

from collections.abc import Iterator

import attrs

import mixnet
from mixnet_plugins.designers.cost_search.annealing import Design, Schedule, anneal
from mixnet_plugins.designers.greedy_od import GreedyOd
from mixnet_plugins.designers.greedy_paths import GreedyPaths

_MOST_ITERATIONS, _MOST_WITH_TRANSFERS = 14_000, 6_000
"""An estimate with transfers takes over twice as long."""

_ITERATIONS_PER_REQUEST = 4
_HEAT, _WARMTH, _CHILL = 6e-4, 5e-5, 1e-5
_VARIANT_WEIGHTS = (1.6, 0.6)
"""The estimate is least sure of the on-demand part, so variants count it higher and lower."""

_VARIANT_SHARE = 0.05
_HOPELESS = 1.2
"""The paper's designs are simulated too, unless their estimate is this many times the best."""


@attrs.frozen(kw_only=True)
class CostSearch(mixnet.RouteDesigner):
    """Add, drop, extend, trim and reroute lines for the least total cost."""

    name = "cost-search"

    iterations: int | None = mixnet.option(
        None,
        "Changes to try. Unset: 4 per request, up to 14,000, or 6,000 where riders transfer.",
        at_least=0,
    )

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        """Return the finalist that costs least when simulated. The empty set is always one."""
        seeds = [Design.of(each.design(problem), problem) for each in (GreedyPaths(), GreedyOd())]
        found = list(self._search(problem, min(seeds, key=Design.cost)))
        rivals = [seed for seed in seeds if seed.cost() < _HOPELESS * found[0].cost()]
        finalists = dict.fromkeys([(), *(tuple(design.lines) for design in found + rivals)])
        return list(min(finalists, key=lambda lines: problem.evaluate(lines)["total_cost"]))

    def _search(self, problem: mixnet.DesignProblem, start: Design) -> Iterator[Design]:
        """Yield the best design of the main search, and then that of each variant of it."""
        total, done = self.iterations, 0
        if total is None:
            most = _MOST_WITH_TRANSFERS if start.estimate.transfers else _MOST_ITERATIONS
            total = min(most, _ITERATIONS_PER_REQUEST * len(problem.demand))
        short = int(_VARIANT_SHARE * total)
        main = Schedule(total - short * len(_VARIANT_WEIGHTS), _HEAT, _CHILL)
        for schedule in main, *(Schedule(short, _WARMTH, _CHILL, w) for w in _VARIANT_WEIGHTS):
            best = start
            for best in anneal(problem, start, schedule):  # noqa: B007 - the last one counts
                done += 1
                problem.show_progress(done, total)
            start = best if schedule is main else start
            yield best
