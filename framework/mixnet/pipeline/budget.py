"""Hold a designer to its evaluations and its CPU time."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from typing import Any, Literal

from mixnet.jit import around_compiling
from mixnet.model.estimate import Estimate
from mixnet.model.search import Search
from mixnet.pipeline.stages import Stages, cpu_time_s
from mixnet.pipeline.watchdog import Stop, end_process_after, watched
from mixnet.service.lines import Line, Route

_IDLE_FACTOR = 10
"""A designer that waits uses no CPU. It is stopped after so many times its limit, by the clock."""

_LAST_CHANCE_S = 20
"""CPU time beyond the limit in which compiled code may still return."""


class Budget:
    """Counts what a designer uses, and stops it. A subclass does the pricing.

    `reported` is the last lines that the designer has reported, and `progress` its other reports.
    """

    def __init__(self, search: Search, stages: Stages) -> None:
        self._search, self._stages = search, stages
        self._start_cpu_s, self._start_s = self._own_cpu_s(), time.monotonic()
        self._designer_runs = False
        self.reported: tuple[Line | Route, ...] | None = None
        self.evaluations = 0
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
    def limit(self) -> str:
        """The key and value at which the designer was stopped."""
        return f"search.{self.stopped_by} = {getattr(self._search, str(self.stopped_by)):g}"

    def let_search(self, design: Callable[[], Any]) -> Any:
        """Return the designer's answer. Ignore it if `stopped_by` is set afterwards."""
        is_limited = self._search.evaluations or self._search.max_cpu_s
        try:
            with (
                suppress(Stop),
                around_compiling(self.preparation),
                watched(self._must_stop) if is_limited else nullcontext(),
            ):
                self._hand_to_designer()
                answer = design()
                # A designer that yields its lines does its work only while they are taken.
                return list(answer) if isinstance(answer, Iterator) else answer
        except Exception:
            if not self.stopped_by:  # a library may have wrapped the Stop in an error of its own
                raise
        finally:
            self._designer_runs = False
            end_process_after(0)
        return None

    def simulate(self, lines: Sequence[Line | Route]) -> dict[str, float]:
        """See `DesignProblem.simulate`. Only a subclass with a city can."""
        raise ValueError("there is no timetable to simulate here; use problem.evaluate")

    def expected(self, lines: Sequence[Line | Route]) -> Estimate:
        """See `DesignProblem.expected`. Only a subclass with a city can."""
        raise ValueError("there are no travellers to draw here; use problem.estimate")

    def report(self, lines: Sequence[Line | Route] | None, values: Mapping[str, float]) -> None:
        """See `DesignProblem.report`."""
        if lines is not None:
            self.reported = tuple(lines)
        if values:
            self.progress.append({"evaluations": self.evaluations, **values})

    @contextmanager
    def preparation(self) -> Iterator[None]:
        """Charge nothing for the work in this block, which a later run would not have to do."""
        with self._taken_from_designer(), self._stages.preparation():
            yield

    @contextmanager
    def charged(self, weight: int) -> Iterator[None]:
        """Take `weight` from the budget for the work in this block, or stop the designer.

        The first price is given even if the budget is too small, so that there are lines to run.
        """
        with self._taken_from_designer():
            if self.evaluations and weight > self.evaluations_left:
                self.stopped_by = self.stopped_by or "evaluations"
            if self._is_over():
                raise Stop
            self.evaluations += int(min(weight, self.evaluations_left))
            yield

    @contextmanager
    def _taken_from_designer(self) -> Iterator[None]:
        """Keep the watchdog from interrupting mixnet's own work, whose state the run relies on."""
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
        """Return whether the designer is over its limit, and its own code is running.

        Another thread asks this. mixnet's code may start while the clocks are read, so the flag is
        read again afterwards.
        """
        return self._designer_runs and self._is_over() and self._designer_runs

    def _is_over(self) -> bool:
        if (limit_s := self._search.max_cpu_s) and not self.stopped_by:
            passed_s = time.monotonic() - self._start_s - self._stages.preparation_s
            if self.cpu_s > limit_s or passed_s > _IDLE_FACTOR * limit_s:
                self.stopped_by = "max_cpu_s"
        return self.stopped_by is not None

    def _own_cpu_s(self) -> float:
        return cpu_time_s() - self._stages.preparation_cpu_s
