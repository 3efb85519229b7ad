"""Price a designer's lines in a city, within its budget, and keep the best."""

from collections.abc import Callable, Mapping, Sequence

import attrs

from mixnet.estimate.sketch import Sketch
from mixnet.interfaces.designer import objective_of
from mixnet.interfaces.solver import IntegerProgram
from mixnet.model.arrays import Array
from mixnet.model.estimate import Estimate, SketchTerms
from mixnet.model.paths import Paths
from mixnet.model.provision import Provision
from mixnet.model.rides import Rides
from mixnet.model.search import Search
from mixnet.pipeline.budget import Budget
from mixnet.pipeline.operator import Operator
from mixnet.pipeline.operators import Operators
from mixnet.pipeline.stages import Stages
from mixnet.service.lines import Line, Route

_WEIGHT_WITH_RIDES = 10
"""An estimate of given rides follows every bus, and takes about so many times as long."""

_EVALUATIONS_PER_SIMULATION = 2
"""One for the plan, and one for its day."""

Lines = Sequence[Line | Route]


class Referee(Budget):
    """Stands between a designer and the operators. Each new best price is a row of `progress`."""

    def __init__(self, operators: Operators, search: Search, stages: Stages) -> None:
        super().__init__(search, stages)
        self.operators, self.line_count = operators, search.lines
        self.for_ridership = search.objective == "ridership"
        self.estimates = self.full_evaluations = 0
        self.kept_provision = Provision()
        self._best: tuple[Line | Route, ...] | None = None
        self._best_objective = float("inf")

    @property
    def kept(self) -> tuple[Line | Route, ...] | None:
        """The best lines that were priced, or else the last that were reported."""
        return self.reported if self._best is None else self._best

    def prepare(self, track: Callable[[], Paths]) -> Paths:
        """Return the tracked paths, at no charge."""
        with self.preparation():
            return track()

    def note(self, lines: Lines, provision: Provision, figures: Mapping[str, float]) -> None:
        """Keep a design if it is the best so far."""
        if (objective := objective_of(figures, self.for_ridership)) < self._best_objective:
            self._best, self._best_objective, self.kept_provision = (*lines,), objective, provision
            trips = len(self.operators.for_search(provision).city.demand)
            row = {"evaluations": self.evaluations, "cost_per_trip": figures["total_cost"] / trips}
            self.progress.append(row | ({"ridership": -objective} if self.for_ridership else {}))


@attrs.frozen
class Appraisal:
    """The referee's prices for one provision and draw. See `DesignProblem` for each method."""

    _referee: Referee
    _provision: Provision
    _draw: int = 0

    @property
    def operator(self) -> Operator:
        """Who runs the lines."""
        return self._referee.operators.for_search(self._provision, self._draw)

    @property
    def evaluations_left(self) -> float:
        return self._referee.evaluations_left

    @property
    def evaluation_weight(self) -> int:
        return self._referee.evaluation_weight

    def estimate(self, lines: Lines, rides: Rides | None) -> Estimate:
        lines, weight = tuple(lines), 1 if rides is None else _WEIGHT_WITH_RIDES
        return self._estimated(lines, weight, lambda: self.operator.estimate(lines, rides))

    def expected(self, lines: Lines) -> Estimate:
        lines = tuple(lines)
        return self._estimated(lines, 1, lambda: self.operator.estimates.expected(lines))

    def sketch(self, lines: Lines, terms: SketchTerms) -> Sketch:
        lines = tuple(lines)
        with self._referee.charged(1):
            self._referee.estimates += 1
            sketch = self.operator.estimates.sketch(lines, terms)
            # Samples of travellers do not compare, and the best of many would be the luckiest.
            is_sampled = self.operator.city.travellers is not None
            self._note(
                lines, self.operator.estimates.expected(lines) if is_sampled else sketch.estimate
            )
        with self._referee.charged(terms.prices):
            self._referee.estimates += terms.prices
        return sketch

    def evaluate(self, lines: Lines, rides: Rides | None) -> dict[str, float]:
        lines = tuple(lines)
        return self._in_full(lines, 1, lambda: self.operator.evaluate(lines, rides))

    def simulate(self, lines: Lines) -> dict[str, float]:
        lines = tuple(lines)
        return self._in_full(
            lines, _EVALUATIONS_PER_SIMULATION, lambda: self.operator.trial_day(lines)
        )

    def solve(self, program: IntegerProgram) -> Array:
        """It takes CPU time, and none of the evaluations."""
        return self.operator.solve(program)

    def report(self, lines: Lines | None, values: Mapping[str, float]) -> None:
        self._referee.report(lines, values)

    def _estimated(self, lines: Lines, weight: int, price: Callable[[], Estimate]) -> Estimate:
        with self._referee.charged(weight):
            self._referee.estimates += 1
            estimate = price()
            self._note(lines, estimate)
        return estimate

    def _in_full(
        self, lines: Lines, count: int, run: Callable[[], dict[str, float]]
    ) -> dict[str, float]:
        with self._referee.charged(count * self.evaluation_weight):
            self._referee.full_evaluations += 1
            metrics = run()
            self._keep(lines, metrics)
        return metrics

    def _note(self, lines: Lines, estimate: Estimate) -> None:
        self._keep(lines, {"total_cost": estimate.total_cost, "ridership": estimate.ridership})

    def _keep(self, lines: Lines, figures: Mapping[str, float]) -> None:
        """A price on a further draw does not compare with the others, and is a last resort."""
        if not self._draw or self._referee.kept is None:
            self._referee.note(lines, self._provision, figures)
