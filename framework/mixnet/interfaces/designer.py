"""Where the bus lines run."""

import logging
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable

import attrs
import numpy as np

from mixnet.interfaces.plugin import Plugin, WrongAnswer, blame, require
from mixnet.interfaces.problem import Problem
from mixnet.model.arrays import Array
from mixnet.model.lines import Line, Route
from mixnet.model.paths import Paths

_log = logging.getLogger(__name__)


@attrs.frozen(eq=False, kw_only=True, repr=False)
class DesignProblem(Problem):
    """The city, with the tools that designers tend to need."""

    _track: Callable[[], Paths]
    _advance: Callable[[int, int], None] = lambda done, total: None

    @property
    def tracked_paths(self) -> Paths:
        """Each rider's path if everybody went by ridepooling. Simulated when first asked for."""
        return self._track()

    def show_progress(self, done: int, total: int) -> None:
        """Move the progress bar of a long search."""
        self._advance(done, total)

    def busiest_pairs(self, count: int, among: Array | None = None) -> list[tuple[int, int]]:
        """Return the `count` pairs of nodes on the roads with most requests, busiest first.

        Requests count at the nodes nearest to their ends. `among` (a mask or positions) narrows
        them down. Ties go to the lowest origin, then the lowest destination.
        """
        chosen = slice(None) if among is None else among
        origin = self.roads.nearest[self.demand.origin[chosen]]
        destination = self.roads.nearest[self.demand.destination[chosen]]
        size = self.network.node_count
        keys = (origin * size + destination)[origin != destination]
        pairs, requests = np.unique(keys, return_counts=True)
        busiest = pairs[np.argsort(-requests, kind="stable")[:count]]
        return [divmod(pair, size) for pair in busiest.tolist()]


class RouteDesigner(Plugin):
    """Decides the bus lines."""

    kind = "designer"

    @abstractmethod
    def design(self, problem: DesignProblem) -> list[Line]:
        """Return the lines, the most important first. Each must follow `problem.roads`."""


def ask_designer(designer: RouteDesigner, problem: DesignProblem) -> tuple[Route, ...]:
    """Return the designer's lines, checked and closed into cycles."""
    with blame(designer):
        answer = designer.design(problem)
        lines = list(answer) if isinstance(answer, Iterable) else answer
        routes = close_lines(lines, problem)
    if problem.rules.buses.min_stop_spacing_m:
        _warn_of_closed_stops(lines, routes)
    return routes


def _warn_of_closed_stops(lines: Iterable[Line], routes: Iterable[Route]) -> None:
    named = closed = 0
    for line, route in zip(lines, routes, strict=True):
        if line.stops is not None:
            named += len(np.unique(line.stops))
            closed += len(np.setdiff1d(line.stops, route.nodes[route.is_open]))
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
    numbers = (str(n) for n in range(1, 2 * len(lines) + 1) if str(n) not in names)
    named = [attrs.evolve(line, name=line.name or next(numbers)) for line in lines]
    try:
        return tuple(problem.route(line) for line in named)
    except ValueError as error:
        raise WrongAnswer(error) from None
