"""Ask a designer for routes, and hold its answer to the rules."""

import logging
from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from mixnet.classic.design_problem import design_problem, nodes_of
from mixnet.classic.evaluator import Best, BudgetedEvaluator, Scored, Terms
from mixnet.classic.rules import faults
from mixnet.classic.scorer import Scorer
from mixnet.config.scenario import Scenario
from mixnet.errors import PluginError
from mixnet.interfaces.plugin import blame, require, title
from mixnet.pipeline.designing import progress_table
from mixnet.pipeline.stages import Stages
from mixnet.service.lines import Front, Line

_log = logging.getLogger(__name__)

_MOST_FAULTS = 5
_REPAIR = "Have it return problem.repair(lines), or add --repair to have mixnet do that"


class Found(NamedTuple):
    """One seed's best set, or its front from the least Cp to the least Co."""

    sets: list[Scored]
    search: dict[str, Any]
    progress: pd.DataFrame | None


def find_routes(terms: Terms, scenario: Scenario, stages: Stages) -> Found:
    """Return the designer's answer, or the best that it had when it was stopped."""
    designer, seed = scenario.designer, scenario.algorithm_seed
    with stages.stage("design", f"Designing routes, seed {seed}") as advance, blame(designer):
        evaluator = BudgetedEvaluator(terms, scenario.search, stages)
        problem = design_problem(evaluator, scenario, advance)
        answer = evaluator.let_search(partial(designer.design, problem))
        search = {"seed": seed, "evaluations": evaluator.evaluations}
        search |= {"design_cpu_s": round(evaluator.cpu_s, 4), "stopped_by": evaluator.stopped_by}  # type: ignore[dict-item]
        designs = _kept(evaluator, scenario) if evaluator.stopped_by else _designs(answer)
        feasible = [_feasible(routes, evaluator) for routes in designs]
    best, scores = Best(terms.objective), Scorer(terms.instance).score_many(feasible)
    for routes, score in zip(feasible, scores.tolist(), strict=True):
        best.add(Scored(score[0], score[1], routes))
    progress = progress_table(evaluator.progress, ["passenger_min", "operator_min"])
    return Found(best.sets, search, progress)


def _designs(answer: Any) -> list[list[list[int]]]:
    designs = []
    for lines in answer.designs if isinstance(answer, Front) else [answer]:
        require(isinstance(lines, Iterable), f"expected a list of mixnet.Line, got {lines!r:.60}")
        designs.append(list(lines))
    lines = [line for design in designs for line in design]
    for line in lines:
        require(
            isinstance(line, Line), f"expected a list of mixnet.Line, but it holds {line!r:.60}"
        )
    if any(map(_says_more, lines)):
        _log.warning(
            "Some lines have their own stops or way back. Here a route runs both ways and calls at"
            " all its nodes, so only the way out counts."
        )
    return [nodes_of(design) for design in designs]


def _says_more(line: Line) -> bool:
    skips = line.stops is not None and not set(line.nodes) <= set(line.stops)
    return skips or (line.back is not None and line.back.tolist() != line.nodes[::-1].tolist())


def _kept(evaluator: BudgetedEvaluator, scenario: Scenario) -> list[list[list[int]]]:
    if evaluator.best.sets:
        return [each.routes for each in evaluator.best.sets]
    if evaluator.reported is not None:
        return [nodes_of(evaluator.reported)]
    raise PluginError(
        f"The {title(scenario.designer)} was stopped at {evaluator.limit}, before it had priced a"
        f" feasible set. Raise search.{evaluator.stopped_by}, or add --repair."
    )


def _feasible(routes: list[list[int]], evaluator: BudgetedEvaluator) -> list[list[int]]:
    terms = evaluator.terms
    routes = evaluator.repair(routes) if terms.repair else routes
    found = [str(fault) for fault in faults(routes, terms.instance, terms.limits)]
    if len(found) > _MOST_FAULTS:  # the rules for the whole set come last
        found[2:-3] = [f"{len(found) - _MOST_FAULTS} more faults of single routes"]
    require(not found, f"{'; '.join(found)}. {_REPAIR}")
    return routes
