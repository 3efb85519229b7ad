"""The design stage: ask the designer within its budget, and record how its search went."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from mixnet.config.scenario import Scenario
from mixnet.errors import PluginError
from mixnet.interfaces.designer import DesignProblem, checked_designs, named_routes
from mixnet.interfaces.plugin import blame, require, title
from mixnet.model.paths import Paths
from mixnet.model.provision import Provision
from mixnet.pipeline.operator import Operator
from mixnet.pipeline.operators import Operators
from mixnet.pipeline.referee import Appraisal, Referee
from mixnet.pipeline.stages import Advance, Stages
from mixnet.service.existing import apart_from
from mixnet.service.lines import Design, Front, Route

_log = logging.getLogger(__name__)


class Answer(NamedTuple):
    """The `routes`, and their `operator`. `front` has every set of a front, or is empty."""

    operator: Operator
    routes: tuple[Route, ...]
    front: Sequence[tuple[Route, ...]]
    search: dict[str, Any]
    cpu_s: float
    progress: pd.DataFrame | None


def design_problem(
    referee: Referee,
    track: Callable[[], Paths],
    advance: Advance,
    provision: Provision,
    draw: int = 0,
) -> DesignProblem:
    """Return what a designer is asked, with every price going through the referee."""
    appraisal = Appraisal(referee, provision, draw)
    context: dict[str, Any] = appraisal.operator.context("design") | {"appraiser": appraisal}
    return DesignProblem(
        **context,
        track=partial(referee.prepare, track),
        advance=advance,
        referee=appraisal,
        line_count=referee.line_count,
        under=partial(design_problem, referee, track, advance),
        all_existing=referee.operators.schedule,
        objective="ridership" if referee.for_ridership else "total",
    )


def find_design(
    scenario: Scenario, operators: Operators, stages: Stages, track: Callable[[], Paths]
) -> Answer:
    """Return the designer's answer, or the best that it had when it was stopped."""
    designer = scenario.designer
    with stages.stage("design", "Designing lines") as advance, blame(designer):
        referee = Referee(operators, scenario.search, stages)
        problem = design_problem(referee, track, advance, Provision())
        answer = referee.let_search(partial(designer.design, problem))
        cpu_s = referee.cpu_s
        if referee.stopped_by:
            designs, provision = [_kept_routes(scenario, referee, problem)], referee.kept_provision
        else:
            provision = answer.provision if isinstance(answer, Design) else Provision()
            require(
                isinstance(provision, Provision), f"expected a Provision, got {provision!r:.60}"
            )
            designs = checked_designs(answer, problem)
        operator = operators.for_score(provision)
    designs = [apart_from(operator.city.existing, routes) for routes in designs]
    counts = "evaluations", "estimates", "full_evaluations", "stopped_by"
    return Answer(
        operator=operator,
        routes=designs[0],
        front=designs if isinstance(answer, Front) and not referee.stopped_by else (),
        search={name: getattr(referee, name) for name in counts},
        cpu_s=round(cpu_s, 4),
        progress=progress_table(referee.progress, ["cost_per_trip"]),
    )


def _kept_routes(scenario: Scenario, referee: Referee, problem: DesignProblem) -> tuple[Route, ...]:
    limit = referee.limit
    if referee.kept is None:
        raise PluginError(
            f"The {title(scenario.designer)} was stopped at {limit}, before it had priced or"
            f" reported any lines. Raise search.{referee.stopped_by}, or have it call"
            " problem.report(lines)."
        )
    _log.info("The %s was stopped at %s.", title(scenario.designer), limit)
    return named_routes(referee.kept, problem)


def progress_table(rows: list[dict[str, float]], prices: Sequence[str]) -> pd.DataFrame | None:
    """Return the rows as a table. The columns `prices` come before the designer's own."""
    if not rows:
        return None
    columns = dict.fromkeys(["evaluations", *prices, *(name for row in rows for name in row)])
    return pd.DataFrame(rows, columns=list(columns), dtype=float).astype({"evaluations": "int64"})
