"""Search on the estimate, and confirm by simulation."""

import math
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

_MOST_FINALISTS = 6
_MOST_CONFIRMING_SHARE = 0.5
"""If simulating the finalists would take more of the budget, the estimate alone decides."""

_MOST_ESTIMATES_PER_STEP = 3
"""A step prices its lines again after it has dropped those that nobody rides."""


@attrs.frozen(kw_only=True)
class CostSearch(mixnet.RouteDesigner):
    """Add, drop, extend, trim and reroute lines for the least total cost."""

    name = "cost-search"

    iterations: int | None = mixnet.option(
        None,
        "Changes to try. Unset: 4 per request, up to 14,000, or 6,000 where riders transfer;"
        " or all of search.evaluations, if that is set.",
        at_least=0,
    )

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        """Return the finalist that costs least when simulated. The empty set is always one."""
        reserve = _MOST_FINALISTS * problem.evaluation_weight
        can_confirm = reserve <= _MOST_CONFIRMING_SHARE * problem.evaluations_left
        seeds = [Design.of(each.design(problem), problem) for each in (GreedyPaths(), GreedyOd())]
        if not can_confirm:
            seeds.append(Design.of([], problem))
        start = min(seeds, key=Design.cost)
        found = list(self._search(problem, start, reserve if can_confirm else 0))
        if not can_confirm:
            return min(found, key=Design.cost).lines
        rivals = [seed for seed in seeds if seed.cost() < _HOPELESS * found[0].cost()]
        finalists = dict.fromkeys([(), *(tuple(design.lines) for design in found + rivals)])
        return list(min(finalists, key=lambda lines: problem.evaluate(lines)["total_cost"]))

    def _iterations(self, problem: mixnet.DesignProblem, start: Design, reserve: int) -> int:
        affordable = problem.evaluations_left - reserve
        if self.iterations is not None:
            return int(min(self.iterations, affordable))
        if math.isfinite(affordable):
            return int(affordable)
        most = _MOST_WITH_TRANSFERS if start.estimate.transfers else _MOST_ITERATIONS
        return min(most, _ITERATIONS_PER_REQUEST * len(problem.demand))

    def _search(
        self, problem: mixnet.DesignProblem, start: Design, reserve: int
    ) -> Iterator[Design]:
        """Yield the best design of the main search, and then that of each variant of it."""
        total, done = self._iterations(problem, start, reserve), 0
        short = int(_VARIANT_SHARE * total)
        main = Schedule(total - short * len(_VARIANT_WEIGHTS), _HEAT, _CHILL)
        for schedule in main, *(Schedule(short, _WARMTH, _CHILL, w) for w in _VARIANT_WEIGHTS):
            best = start
            steps = anneal(problem, start, schedule)
            while problem.evaluations_left >= reserve + _MOST_ESTIMATES_PER_STEP and (
                step := next(steps, None)
            ):
                best, done = step, done + 1
                problem.show_progress(done, total)
            start = best if schedule is main else start
            yield best
