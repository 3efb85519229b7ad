"""Search on the estimate, and confirm by simulation."""

import math
from collections.abc import Sequence
from pathlib import Path

import attrs

import mixnet
from mixnet_plugins.designers.cost_search.chains import Chains, Design
from mixnet_plugins.designers.cost_search.changes import log_changes, with_new_names
from mixnet_plugins.designers.cost_search.drawing_rules import DrawingRules
from mixnet_plugins.designers.cost_search.street_map import StreetMap
from mixnet_plugins.designers.cost_search.whole_service import RESERVE, sets_terms, whole_service
from mixnet_plugins.designers.cost_search.without_sketch import anneal_on_scores
from mixnet_plugins.designers.given.designer import Given
from mixnet_plugins.designers.greedy_od import GreedyOd
from mixnet_plugins.designers.greedy_paths import GreedyPaths

_MOST_ITERATIONS, _MOST_WITH_TRANSFERS = 200_000, 130_000
"""A price with transfers takes about twice as long."""

_ITERATIONS_PER_REQUEST, _PER_REQUEST_AS_IN_PAPER = 20, 60
"""With the paper's buses and riders, it takes the second to win back what the bounds cost."""

_HOPELESS = 1.1
"""The starting designs are simulated too, unless their estimate is this many times the best."""

_BEST_FOUND, _MOST_FINALISTS = 2, 5
_BEST_OF_LAST = 4
"""Stages on different draws do not compare, so the last so many designs are all estimated."""

_MOST_CONFIRMING_SHARE = 0.5
"""If simulating the finalists would take more of the budget, the estimate alone decides."""

_OPERABLE = {"min_directness": 0.7, "max_gap_m": 500.0, "turn_penalty_s": 20.0}
"""With these, a map reads as a bus network. A directness of 0.7 allows a detour of 43%."""

_AS_IN_PAPER = {"min_directness": 0.6, "max_gap_m": 500.0}
"""These rule out one-way loops, which pay where buses stop at no loss and riders are captive."""


@attrs.frozen(kw_only=True)
class CostSearch(mixnet.RouteDesigner):
    """Add, drop, extend, trim and reroute lines, and move their stops, for the scenario's aim."""

    name = "cost-search"

    iterations: int | None = mixnet.option(
        None,
        "Changes to price. Unset: 60 per request, or 20 if buses are operable or travellers choose,"
        " up to 200,000, or 130,000 where riders transfer; or all of search.evaluations.",
        at_least=0,
    )
    chains: int = mixnet.option(
        2,
        "Searches that run side by side and share the iterations. Each can use a core.",
        at_least=1,
    )
    start: Path | None = mixnet.option(
        None, "Lines to improve on: a run folder, a timetable or a table, as for designer.path."
    )
    min_directness: float | None = mixnet.option(
        None,
        "The quickest drive between a line's termini, as a share of its own. Unset: 0.6, or 0.7 if"
        " buses are operable or travellers choose.",
        at_least=0,
        at_most=1,
    )
    max_turns_per_km: float | None = mixnet.option(
        None, "The most turns of a line, per km. Unset: no limit.", at_least=0
    )
    max_overlap: float | None = mixnet.option(
        None,
        "The share of a line's driving time on arcs that another line uses. Unset: no limit.",
        at_least=0,
        at_most=1,
    )
    max_gap_m: float | None = mixnet.option(
        None,
        "How far a line's way back may lie from its way out. Unset: 500.",
        at_least=0,
    )
    turn_penalty_s: float | None = mixnet.option(
        None,
        "The search shuns a turn as it would so much driving. Unset: 0, or 20 if buses"
        " are operable or travellers choose.",
        at_least=0,
    )

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line] | mixnet.Design:
        """Return the finalist that costs least when it is run. The empty set is always one.

        Operable buses are run as a timetable, and the paper's as a plan.
        """
        starts = self._starts(problem)
        rules = self._rules(problem, starts[0])
        if problem.scorer is not None:
            return anneal_on_scores(problem, rules, starts[0], self._iterations(problem, 0, False))
        per_finalist = problem.evaluation_weight * (2 if _is_operable(problem) else 1)
        reserve = _MOST_FINALISTS * per_finalist + len(starts) + _BEST_FOUND
        can_confirm = reserve <= _MOST_CONFIRMING_SHARE * problem.evaluations_left
        if sets_terms(problem):
            return self._whole_service(problem, rules, starts, reserve * can_confirm)
        chains = Chains(problem, rules)
        designs = [chains.priced(rules.within_bounds(lines)) for lines in starts]
        start = min(designs, key=lambda design: design.cost)
        budget = self._iterations(problem, reserve if can_confirm else 2, start.has_transfers)
        found = chains.search(start, self.chains, budget, is_given=self.start is not None)
        if can_confirm:
            rivals = [
                design if self._has_bounds or design.lines == lines else chains.priced(lines)
                for design, lines in zip(designs, starts, strict=True)
            ]
            lines = _confirmed(problem, found, rivals)
        else:
            is_worse = problem.evaluations_left and problem.estimate([]).total_cost < found[0].cost
            lines = [] if is_worse else _sized(problem, found[0].lines)
        if self.start is not None:
            log_changes(starts[0], lines)
            return with_new_names(starts[0], lines)
        return lines

    def _whole_service(
        self,
        problem: mixnet.DesignProblem,
        rules: DrawingRules,
        starts: list[list[mixnet.Line]],
        reserve: int,
    ) -> mixnet.Design:
        iterations = self._iterations(problem, reserve + RESERVE, False)

        def search(
            own: mixnet.DesignProblem, lines: Sequence[mixnet.Line], share: float
        ) -> list[list[mixnet.Line]]:
            budget = int(
                min(share * iterations, own.evaluations_left - reserve - _BEST_OF_LAST - 2)
            )
            if budget <= 0:
                return []
            chains, is_warm = Chains(own, rules), self.start is not None or share < 0.5
            found = chains.search(chains.sketched(lines), self.chains, budget, is_given=is_warm)
            latest = sorted(found, key=lambda design: -design.stage)
            return [design.lines for design in latest[:_BEST_OF_LAST]]

        bounded = [rules.within_bounds(lines) for lines in starts]
        design = whole_service(
            problem, bounded, bounded if self._has_bounds else starts, search, reserve
        )
        if self.start is None:
            return design
        log_changes(starts[0], list(design.lines))
        return attrs.evolve(design, lines=with_new_names(starts[0], list(design.lines)))

    @property
    def _has_bounds(self) -> bool:
        bounds = self.min_directness, self.max_turns_per_km, self.max_overlap, self.max_gap_m
        return any(bound is not None for bound in bounds)

    def _starts(self, problem: mixnet.DesignProblem) -> list[list[mixnet.Line]]:
        """A given line's frequency is set afresh, like that of any other."""
        if self.start is None:
            return [designer.design(problem) for designer in (GreedyPaths(), GreedyOd())]
        try:
            lines = Given(path=self.start).design(problem)
        except mixnet.InputError as error:
            raise mixnet.InputError(str(error).replace("designer.path", "designer.start")) from None
        return [[attrs.evolve(line, departures=None) for line in lines]]

    def _rules(self, problem: mixnet.DesignProblem, first: list[mixnet.Line]) -> DrawingRules:
        """A bound that the user has not set gives way to the lines that they start from."""
        usual = _AS_IN_PAPER if _is_as_in_paper(problem) else _OPERABLE
        usual = usual if problem.scorer is None else {}
        rules = DrawingRules(problem=problem, streets=StreetMap.of(problem), **usual)
        if self.start is not None:
            rules.make_room_for(first)
        names = "min_directness", "max_turns_per_km", "max_overlap", "max_gap_m", "turn_penalty_s"
        given = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        return attrs.evolve(rules, **given)

    def _iterations(self, problem: mixnet.DesignProblem, reserve: int, has_transfers: bool) -> int:
        affordable = max(problem.evaluations_left - reserve, 0)
        if self.iterations is not None:
            return int(min(self.iterations, affordable))
        if math.isfinite(affordable):
            return int(affordable)
        most = _MOST_WITH_TRANSFERS if has_transfers else _MOST_ITERATIONS
        is_longer = _is_as_in_paper(problem) and problem.scorer is None
        per_request = _PER_REQUEST_AS_IN_PAPER if is_longer else _ITERATIONS_PER_REQUEST
        return min(most, per_request * len(problem.demand))


def _confirmed(
    problem: mixnet.DesignProblem, found: list[Design], rivals: list[Design]
) -> list[mixnet.Line]:
    hopeful = [rival for rival in rivals if rival.cost < _HOPELESS * found[0].cost]
    best = dict.fromkeys(tuple(design.lines) for design in found[:_BEST_FOUND])
    sets = [
        [],
        *(_sized(problem, list(lines)) for lines in best),
        *(each.lines for each in hopeful),
    ]

    def cost(lines: Sequence[mixnet.Line]) -> float:
        """Without lines, a plan and its timetable are the same."""
        run = problem.simulate if lines and _is_operable(problem) else problem.evaluate
        return run(lines)["total_cost"]

    cheapest = min(dict.fromkeys(map(tuple, sets)), key=cost)
    return list(cheapest)


def _is_operable(problem: mixnet.DesignProblem) -> bool:
    return problem.rules.buses.preset == "operable"


def _is_as_in_paper(problem: mixnet.DesignProblem) -> bool:
    return not _is_operable(problem) and problem.travellers is None


def _sized(problem: mixnet.DesignProblem, lines: list[mixnet.Line]) -> list[mixnet.Line]:
    """Ask for the sizes in the catalogue that the riders' own choices need.

    A chooser can plan for smaller buses by spreading riders evenly, which they would not do.
    """
    if problem.rules.buses.sizes == "any" or not lines or not problem.evaluations_left:
        return lines
    sizes = problem.estimate(lines).seats.tolist()
    return [
        attrs.evolve(line, seats=seats) if 0 < seats <= problem.rules.buses.max_capacity else line
        for line, seats in zip(lines, sizes, strict=True)
    ]
