"""Price a designer's lines in a city, within its budget, and keep the best."""

from collections.abc import Callable, Sequence

from mixnet.estimate.sketch import Sketch
from mixnet.interfaces.solver import IntegerProgram
from mixnet.model.arrays import Array
from mixnet.model.estimate import Estimate, SketchTerms
from mixnet.model.paths import Paths
from mixnet.model.rides import Rides
from mixnet.model.search import Search
from mixnet.pipeline.budget import Budget
from mixnet.pipeline.operator import Operator
from mixnet.pipeline.stages import Stages
from mixnet.service.lines import Line, Route

_WEIGHT_WITH_RIDES = 10
"""An estimate of given rides follows every bus, and takes about so many times as long."""

_EVALUATIONS_PER_SIMULATION = 2
"""One for the plan, and one for its day."""


class Referee(Budget):
    """Stands between a designer and the operator. Each new best price is a row of `progress`."""

    def __init__(self, operator: Operator, search: Search, stages: Stages) -> None:
        super().__init__(search, stages)
        self._operator = operator
        self._best: tuple[Line | Route, ...] | None = None
        self._best_cost = float("inf")
        self.estimates = self.full_evaluations = 0
        self.line_count = search.lines

    @property
    def kept(self) -> tuple[Line | Route, ...] | None:
        """The cheapest lines that were priced, or else the last that were reported."""
        return self.reported if self._best is None else self._best

    def estimate(self, lines: Sequence[Line | Route], rides: Rides | None) -> Estimate:
        """See `Problem.estimate`."""
        lines = tuple(lines)
        with self._charged(1 if rides is None else _WEIGHT_WITH_RIDES):
            self.estimates += 1
            estimate = self._operator.estimate(lines, rides)
            self._note(lines, estimate.total_cost)
        return estimate

    def sketch(self, lines: Sequence[Line | Route], terms: SketchTerms) -> Sketch:
        """See `DesignProblem.sketch`."""
        lines = tuple(lines)
        with self._charged(1):
            self.estimates += 1
            sketch = self._operator.sketch(lines, terms)
            self._note(lines, sketch.estimate.total_cost)
        with self._charged(terms.prices):
            self.estimates += terms.prices
        return sketch

    def evaluate(self, lines: Sequence[Line | Route], rides: Rides | None) -> dict[str, float]:
        """See `Problem.evaluate`."""
        lines = tuple(lines)
        with self._charged(self.evaluation_weight):
            self.full_evaluations += 1
            metrics = self._operator.evaluate(lines, rides)
            self._note(lines, metrics["total_cost"])
        return metrics

    def simulate(self, lines: Sequence[Line | Route]) -> dict[str, float]:
        """See `DesignProblem.simulate`."""
        lines = tuple(lines)
        with self._charged(_EVALUATIONS_PER_SIMULATION * self.evaluation_weight):
            self.full_evaluations += 1
            metrics = self._operator.trial_day(lines)
            self._note(lines, metrics["total_cost"])
        return metrics

    def solve(self, program: IntegerProgram) -> Array:
        """See `Problem.solve`. It takes CPU time, and none of the evaluations."""
        return self._operator.solve(program)

    def prepare(self, track: Callable[[], Paths]) -> Paths:
        """Return the tracked paths, at no charge."""
        with self.preparation():
            return track()

    def _note(self, lines: tuple[Line | Route, ...], total_cost: float) -> None:
        if total_cost < self._best_cost:
            self._best, self._best_cost = lines, total_cost
            per_trip = total_cost / len(self._operator.city.demand)
            self.progress.append({"evaluations": self.evaluations, "cost_per_trip": per_trip})
