"""Where the bus lines run."""

import itertools
import logging
import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, Protocol

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mixnet.interfaces.plugin import Plugin, WrongAnswer, require
from mixnet.interfaces.problem import Problem
from mixnet.model.arrays import Array
from mixnet.model.demand import Pairs
from mixnet.model.estimate import Estimate, SketchTerms
from mixnet.model.line_limits import LineLimits
from mixnet.model.paths import Paths
from mixnet.model.provision import Provision
from mixnet.model.schedule import Schedule
from mixnet.model.search import Search
from mixnet.service.lines import Design, Front, Line, Route
from mixnet.service.routes import along_roads
from mixnet.service.spending import Spending

_log = logging.getLogger(__name__)


class Referee(Protocol):
    """The part of a run that holds a designer to its budget."""

    @property
    def evaluations_left(self) -> float: ...

    @property
    def evaluation_weight(self) -> int: ...

    def expected(self, lines: Sequence[Line | Route]) -> Estimate: ...

    def sketch(self, lines: Sequence[Line | Route], terms: SketchTerms) -> Any: ...

    def simulate(self, lines: Sequence[Line | Route]) -> dict[str, float]: ...

    def report(self, lines: Sequence[Line | Route] | None, values: Mapping[str, float]) -> None: ...


@attrs.frozen(eq=False, kw_only=True, repr=False)
class DesignProblem(Problem):
    """The city, with the tools that designers tend to need."""

    _track: Callable[[], Paths]
    _advance: Callable[[int, int], None] = lambda done, total: None
    _referee: Referee | None = None
    _line_count: int = Search().lines
    _under: Callable[[Provision, int], "DesignProblem"] | None = None

    all_existing: Schedule = attrs.Factory(Schedule)
    """All existing lines. A `Provision` may keep any of them beside the scenario's own."""

    objective: Literal["total", "ridership", "passenger", "operator", "front"] = "total"
    """What to seek: the least "total" cost or the most "ridership" in a city, and one of the others
    in the classic benchmark."""

    scorer: Any = None
    """The `mixnet.classic.Scorer`, or None in a city. A score counts as one estimate."""

    @cached_property
    def pairs(self) -> Pairs:
        """The trips between nodes on the roads. Requests count at the nodes nearest their ends."""
        return self._pairs_among(slice(None))

    @property
    def line_limits(self) -> LineLimits:
        """How many lines to draw, and how long. In a city, a designer is free to ignore this."""
        return LineLimits(count=self._line_count, min_nodes=2, max_nodes=len(self.roads.nodes))

    @property
    def tracked_paths(self) -> Paths:
        """Each rider's path if everybody went by ridepooling. Simulated when first asked for."""
        return self._track()

    @property
    def evaluations_left(self) -> float:
        """What is left of the budget, counted in estimates. Infinite where there is no budget."""
        return self._referee.evaluations_left if self._referee else math.inf

    @property
    def evaluation_weight(self) -> int:
        """How many estimates one call of `evaluate` counts as."""
        return self._referee.evaluation_weight if self._referee else 1

    @property
    def money_for_lines(self) -> float:
        """What kept lines and fixed fleets leave of `limits.max_operator_cost`, or infinity."""
        return Spending.of(self._city).money

    def under(self, provision: Provision, *, draw: int = 0) -> "DesignProblem":
        """Return the problem with other vehicles or more existing lines, on the same budget.

        Where travellers choose, each `draw` is another one of theirs, and none is the scored one.
        Raises InputError if the provision alone costs more than `limits.max_operator_cost`.
        """
        if self._under is None:
            raise ValueError("only a city has vehicles; mixnet.problem(scenario) gives one")
        if draw < 0:
            raise ValueError(f"draws count from 0, not {draw}")
        return self._under(provision, int(draw))

    def objective_of(self, metrics: Mapping[str, float]) -> float:
        """Return what to lower, from an answer of `evaluate` or `simulate`."""
        return objective_of(metrics, self.objective == "ridership")

    def expected(self, lines: Sequence[Line | Route]) -> Estimate:
        """Return the estimate for a sample of the travellers: so many draws that luck evens out.

        `estimate`, `evaluate` and `simulate` all meet one draw. With captive riders there is only
        that. It counts as one estimate.
        """
        if self._referee is None or self.travellers is None:
            return self.estimate(lines)
        return self._referee.expected(lines)

    def sketch(
        self,
        lines: Sequence[Line | Route],
        prices: int,
        *,
        on_demand_weight: float = 1.0,
        whole_departures: bool = True,
        draw: int = 0,
    ) -> Any:
        """Return a `Sketch` of these lines, which prices a change to one of them ten times as fast.

        `prices` is how many changes the sketch will price. That many estimates are taken from the
        budget at once, and one more for the sketch itself.

        Two options help a search out of local optima. The cost of on-demand trips is multiplied by
        `on_demand_weight`. With `whole_departures` false, departures may be fractions, so that the
        cost changes more smoothly. Where travellers choose, each `draw` is another sample of
        them, as in `expected`, so that a long search need not learn the luck of one.
        """
        if self._referee is None:
            raise ValueError("a sketch needs a city; mixnet.problem(scenario) gives one")
        if prices < 0:
            raise ValueError(f"a sketch gives 0 prices or more, not {prices}")
        terms = SketchTerms(int(prices), float(on_demand_weight), bool(whole_departures), int(draw))
        return self._referee.sketch(lines, terms)

    def simulate(self, lines: Sequence[Line | Route]) -> dict[str, float]:
        """Return the metrics that a run with these lines would have if its timetable were run.

        It counts as two calls of `evaluate`: one for the plan, and one for the day.
        """
        if self._referee is None:
            raise ValueError("a simulation needs a city; mixnet.problem(scenario) gives one")
        return self._referee.simulate(lines)

    def report(self, lines: Sequence[Line | Route] | None = None, /, **values: float) -> None:
        """Say how the search is going. This takes nothing from the budget.

        `values`, such as `temperature=0.3`, become a row of the run's `progress.csv`. `lines` are
        run if the designer is stopped before it has priced any.
        """
        for name in values.keys() & {"evaluations", "cost_per_trip"}:
            raise ValueError(f"mixnet reports '{name}' itself; give your value another name")
        numbers = {name: float(value) for name, value in values.items()}
        if self._referee:
            finite = {name: value for name, value in numbers.items() if math.isfinite(value)}
            self._referee.report(lines, finite)

    def show_progress(self, done: int, total: int) -> None:
        """Move the progress bar of a long search."""
        self._advance(done, total)

    def repair(self, lines: Iterable[Line | ArrayLike]) -> list[Line]:
        """Return lines, or lists of nodes, as an answer that keeps the rules, at no charge.

        Gaps are filled with shortest paths. In the classic benchmark, routes are also dropped,
        added, shortened and extended as far as need be. What keeps the rules stays as it is.
        """
        mended = (along_roads(line, self.roads) for line in lines)
        return [line for line in mended if line is not None]

    def busiest_pairs(self, count: int, among: Array | None = None) -> list[tuple[int, int]]:
        """Return the `count` pairs of nodes on the roads with most requests, busiest first.

        Requests count at the nodes nearest to their ends. `among` (a mask or positions) narrows
        them down. Ties go to the lowest origin, then the lowest destination.
        """
        pairs = self.pairs if among is None else self._pairs_among(among)
        busiest = np.argsort(-pairs.weight, kind="stable")[:count]
        ends = pairs.origin[busiest].tolist(), pairs.destination[busiest].tolist()
        return list(zip(*ends, strict=True))

    def _pairs_among(self, requests: Array | slice) -> Pairs:
        origin = self.roads.nearest[self.demand.origin[requests]]
        destination = self.roads.nearest[self.demand.destination[requests]]
        node_count = self.network.node_count
        keys = (origin * node_count + destination)[origin != destination]  # one number per pair
        keys, weight = np.unique(keys, return_counts=True)
        return Pairs(origin=keys // node_count, destination=keys % node_count, weight=weight)


class RouteDesigner(Plugin):
    """Decides the bus lines."""

    kind = "designer"

    @abstractmethod
    def design(self, problem: DesignProblem) -> list[Line] | Design | Front:
        """Return the lines, the most important first. Each must follow `problem.roads`.

        A search with several aims may return a `Front` of such lists. One that decides on vehicles
        or existing lines too returns a `Design`.
        """


def objective_of(figures: Mapping[str, float], for_ridership: bool) -> float:
    """Return the total cost, or minus the ridership."""
    return -figures["ridership"] if for_ridership else figures["total_cost"]


def checked_designs(answer: Any, problem: DesignProblem) -> list[tuple[Route, ...]]:
    """Return each set of lines in a designer's answer, checked and closed into cycles."""
    answer = answer.lines if isinstance(answer, Design) else answer
    sets = answer.designs if isinstance(answer, Front) else [answer]
    sets = [list(lines) if isinstance(lines, Iterable) else lines for lines in sets]
    designs = [close_lines(lines, problem) for lines in sets]
    if problem.rules.buses.min_stop_spacing_m:
        _warn_of_closed_stops(sets[0], designs[0], problem.network.can_stop)
    return designs


def named_routes(lines: Sequence[Line | Route], problem: Problem) -> tuple[Route, ...]:
    """Return the routes of lines that were only tried out, and so may lack names or share them."""
    routes = [
        line if isinstance(line, Route) else close_lines([line], problem)[0] for line in lines
    ]
    names = [line.name or "" for line in lines]
    if not all(names) or len(set(names)) < len(names):
        names = [str(number + 1) for number in range(len(names))]
    return tuple(attrs.evolve(route, name=name) for route, name in zip(routes, names, strict=True))


def _warn_of_closed_stops(lines: Iterable[Line], routes: Iterable[Route], can_stop: Array) -> None:
    named = closed = 0
    for line, route in zip(lines, routes, strict=True):
        if line.stops is not None:
            named += len(np.unique(line.stops))
            closed += len(
                np.setdiff1d(line.stops[can_stop[line.stops]], route.nodes[route.is_open])
            )
    if closed:
        _log.warning(
            "%d of the %d stops that the designer named are not served, to keep the others"
            " buses.min_stop_spacing_m apart. Set that to 0 to serve them all.",
            closed,
            named,
        )


def close_lines(answer: Iterable[Line], problem: Problem) -> tuple[Route, ...]:
    """Return the routes of the lines. A line without a name gets the first free number."""
    require(isinstance(answer, Iterable), f"expected a list of mixnet.Line, got {answer!r:.60}")
    lines = list(answer)
    for line in lines:
        require(
            isinstance(line, Line), f"expected a list of mixnet.Line, but it holds {line!r:.60}"
        )
    names = Counter(line.name for line in lines if line.name)
    for name, count in names.items():
        require(count == 1, f"{count} lines are named '{name}'")
    free_numbers = (name for name in map(str, itertools.count(1)) if name not in names)
    named = [attrs.evolve(line, name=line.name or next(free_numbers)) for line in lines]
    try:
        return tuple(problem.route(line) for line in named)
    except ValueError as error:
        raise WrongAnswer(error) from None
