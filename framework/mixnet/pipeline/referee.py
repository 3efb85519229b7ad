"""Hold a designer to its budget, and keep the best lines that it has priced."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from typing import Any, Literal

from mixnet.interfaces.solver import IntegerProgram
from mixnet.model.arrays import Array
from mixnet.model.estimate import Estimate
from mixnet.model.lines import Line, Route
from mixnet.model.paths import Paths
from mixnet.model.rides import Rides
from mixnet.model.search import Search
from mixnet.pipeline.operator import Operator
from mixnet.pipeline.stages import Stages, cpu_time_s
from mixnet.pipeline.watchdog import Stop, end_process_after, watched

_WEIGHT_WITH_RIDES = 10
"""An estimate of given rides follows every bus, and takes about so many times as long."""

_IDLE_FACTOR = 10
"""A designer that waits uses no CPU. It is stopped after so many times its limit, by the clock."""

_LAST_CHANCE_S = 20
"""CPU time beyond the limit in which compiled code, or its compilation, may still return."""


class Referee:
    """Stands between a designer and the operator, and counts what passes.

    `progress` has a row for each new best price, and for each report of the designer's own.
    """

    def __init__(self, operator: Operator, search: Search, stages: Stages) -> None:
        self._operator, self._search, self._stages = operator, search, stages
        self._start_cpu_s, self._start_s = self._own_cpu_s(), time.monotonic()
        self._designer_runs = False
        self._best: tuple[Line | Route, ...] | None = None
        self._reported: tuple[Line | Route, ...] | None = None
        self._best_cost = math.inf
        self.estimates = self.full_evaluations = self.evaluations = 0
        self.stopped_by: Literal["evaluations", "max_cpu_s"] | None = None
        self.progress: list[dict[str, float]] = []

    @property
    def cpu_s(self) -> float:
        """The CPU time so far, without the preparations that all designers share."""
        return self._own_cpu_s() - self._start_cpu_s

    @property
    def evaluations_left(self) -> float:
        """What is left of the budget."""
        return (self._search.evaluations or math.inf) - self.evaluations

    @property
    def evaluation_weight(self) -> int:
        """What a full evaluation takes of the budget."""
        return self._search.evaluation_weight

    @property
    def kept(self) -> tuple[Line | Route, ...] | None:
        """The cheapest lines that were priced, or else the last that were reported."""
        return self._reported if self._best is None else self._best

    def let_search(self, design: Callable[[], Any]) -> Any:
        """Return the designer's answer. It counts for nothing if `stopped_by` is set afterwards."""
        is_limited = self._search.evaluations or self._search.max_cpu_s
        try:
            with suppress(Stop), watched(self._must_stop) if is_limited else nullcontext():
                self._hand_to_designer()
                return design()
        except Exception:
            if not self.stopped_by:  # a library may have wrapped the Stop in an error of its own
                raise
        finally:
            self._designer_runs = False
            end_process_after(0)
        return None

    def estimate(self, lines: Sequence[Line | Route], rides: Rides | None) -> Estimate:
        """See `Problem.estimate`."""
        lines = tuple(lines)
        with self._charged(1 if rides is None else _WEIGHT_WITH_RIDES):
            self.estimates += 1
            estimate = self._operator.estimate(lines, rides)
            self._note(lines, estimate.total_cost)
        return estimate

    def evaluate(self, lines: Sequence[Line | Route], rides: Rides | None) -> dict[str, float]:
        """See `Problem.evaluate`."""
        lines = tuple(lines)
        with self._charged(self.evaluation_weight):
            self.full_evaluations += 1
            metrics = self._operator.evaluate(lines, rides)
            self._note(lines, metrics["total_cost"])
        return metrics

    def solve(self, program: IntegerProgram) -> Array:
        """See `Problem.solve`. It takes CPU time, and none of the evaluations."""
        return self._operator.solve(program)

    def prepare(self, track: Callable[[], Paths]) -> Paths:
        """Return the tracked paths, at no charge."""
        with self._taken_from_designer(), self._stages.preparation():
            return track()

    def report(self, lines: Sequence[Line | Route] | None, values: Mapping[str, float]) -> None:
        """See `DesignProblem.report`."""
        if lines is not None:
            self._reported = tuple(lines)
        if values:
            self.progress.append({"evaluations": self.evaluations, **values})

    @contextmanager
    def _charged(self, weight: int) -> Iterator[None]:
        """The first price is given even if the budget is too small, so that lines can be kept."""
        with self._taken_from_designer():
            if self.evaluations and weight > self.evaluations_left:
                self.stopped_by = self.stopped_by or "evaluations"
            if self._is_over():
                raise Stop
            self.evaluations += int(min(weight, self.evaluations_left))
            yield

    @contextmanager
    def _taken_from_designer(self) -> Iterator[None]:
        """mixnet's own work is never interrupted: the rest of the run relies on its state."""
        designer_ran, self._designer_runs = self._designer_runs, False
        end_process_after(0)
        try:
            yield
        finally:
            if designer_ran:
                self._hand_to_designer()

    def _hand_to_designer(self) -> None:
        if limit_s := self._search.max_cpu_s:
            end_process_after(max(2 * limit_s - self.cpu_s, 0) + _LAST_CHANCE_S)
        self._designer_runs = True

    def _must_stop(self) -> bool:
        """Asked from another thread, so mixnet may take over while the clocks are read."""
        return self._designer_runs and self._is_over() and self._designer_runs

    def _is_over(self) -> bool:
        if (limit_s := self._search.max_cpu_s) and not self.stopped_by:
            passed_s = time.monotonic() - self._start_s - self._stages.preparation_s
            if self.cpu_s > limit_s or passed_s > _IDLE_FACTOR * limit_s:
                self.stopped_by = "max_cpu_s"
        return self.stopped_by is not None

    def _note(self, lines: tuple[Line | Route, ...], total_cost: float) -> None:
        if total_cost < self._best_cost:
            self._best, self._best_cost = lines, total_cost
            per_trip = total_cost / len(self._operator.city.demand)
            self.progress.append({"evaluations": self.evaluations, "cost_per_trip": per_trip})

    def _own_cpu_s(self) -> float:
        return cpu_time_s() - self._stages.preparation_cpu_s
