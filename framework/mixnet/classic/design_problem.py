"""The benchmark in the shape that every designer knows."""

import math
from collections.abc import Iterable, Sequence
from functools import cache, cached_property, partial
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mixnet.classic.city import city_of, shortest_paths
from mixnet.classic.evaluator import BudgetedEvaluator
from mixnet.classic.scorer import transfer_shares
from mixnet.config.scenario import Scenario
from mixnet.interfaces.designer import DesignProblem
from mixnet.interfaces.solver import IntegerProgram
from mixnet.interfaces.ties import ProgramCount, SeededSolver
from mixnet.model.arrays import Array, ints
from mixnet.model.demand import Pairs
from mixnet.model.estimate import Estimate
from mixnet.model.line_limits import LineLimits
from mixnet.model.rides import Rides
from mixnet.pipeline.shared import seed_of
from mixnet.pipeline.stages import Advance
from mixnet.routing.city import City
from mixnet.service.lines import Line, Route


@attrs.frozen(eq=False, kw_only=True, repr=False)
class ClassicEstimate(Estimate):
    """`users_cost` is Cp and `operator_cost` is Co. `riders` could ride each route directly."""

    _passenger_min: float

    def __repr__(self) -> str:
        return f"Estimate(Cp {self.users_cost:.4f}, Co {self.operator_cost:g})"

    @property
    def users_cost(self) -> float:
        """Cp."""
        return self._passenger_min


@attrs.frozen(eq=False, kw_only=True, repr=False)
class ClassicProblem(DesignProblem):
    """A design problem whose estimate is the score, and whose limits bind."""

    _referee: BudgetedEvaluator

    @cached_property
    def pairs(self) -> Pairs:
        """All the trips, of which `demand` may be a sample."""
        trips = self._referee.terms.instance.trips
        origin, destination = np.nonzero(trips)
        return Pairs(origin=origin, destination=destination, weight=trips[origin, destination])

    @property
    def line_limits(self) -> LineLimits:
        """How many routes an answer must have, and how many nodes each."""
        return self._referee.terms.limits

    def repair(self, lines: Iterable[Line | ArrayLike]) -> list[Line]:
        """Return a feasible set that is much like the one given."""
        return [Line(route) for route in self._referee.repair(nodes_of(lines))]


def nodes_of(lines: Iterable[Any]) -> list[list[int]]:
    """Return the way out of each line, which is all that counts here."""
    return [ints(_way_out(line)).tolist() for line in lines]


def design_problem(
    evaluator: BudgetedEvaluator, scenario: Scenario, advance: Advance
) -> DesignProblem:
    """Return what a designer is asked. The scenario gives the seed and the solver."""
    instance = evaluator.terms.instance
    city = city_of(instance)
    return ClassicProblem(
        city=city,
        rng=np.random.default_rng(seed_of(scenario, "design")),
        appraiser=_Appraiser(evaluator, city, scenario),
        track=cache(partial(shortest_paths, instance, city.demand)),
        advance=advance,
        referee=evaluator,
        objective=evaluator.terms.objective,
        scorer=evaluator.scorer,
    )


@attrs.frozen
class _Appraiser:
    """Rides are ignored, since every rider takes the quickest way."""

    _evaluator: BudgetedEvaluator
    _city: City
    _scenario: Scenario

    def estimate(self, lines: Sequence[Line | Route], rides: Rides | None) -> Estimate:
        ways = [_way_out(line) for line in lines]
        table, passenger_min, operator_min = self._evaluator.priced(ways)
        nothing = np.zeros((len(ways), 1), np.int64)
        riders = np.ones(len(ways)) if self._evaluator.terms.repair else self._direct_riders(table)
        return ClassicEstimate(
            total_cost=self._total(passenger_min, operator_min),
            passenger_min=passenger_min,
            operator_cost=operator_min,
            bus_cost=operator_min,
            on_demand_cost=0.0,
            bounds_s=self._city.period_bounds_s,
            departures=nothing,
            buses=nothing,
            seats=nothing[:, 0],
            riders=riders,
            on_demand=np.zeros(0, np.int64),
            walkers=np.zeros(0, np.int64),
            transfers=0,
            price=self._price_without_line,
        )

    def evaluate(self, lines: Sequence[Line | Route], rides: Rides | None) -> dict[str, float]:
        table, passenger_min, operator_min = self._evaluator.priced([_way_out(x) for x in lines])
        is_feasible = passenger_min < math.inf
        shares = transfer_shares(self._evaluator.scorer, table) if is_feasible else {}
        total = self._total(passenger_min, operator_min)
        score = {"passenger_min": passenger_min, "operator_min": operator_min, **shares}
        return score | {"total_cost": total, "cost_per_trip": total}

    def solve(self, program: IntegerProgram) -> Array:
        seed = seed_of(self._scenario, "solve")
        return SeededSolver(self._scenario.solver, seed, ProgramCount()).solve(program)

    def _total(self, passenger_min: float, operator_min: float) -> float:
        totals = {"passenger": passenger_min, "operator": operator_min}
        return totals.get(self._evaluator.terms.objective, passenger_min + operator_min)

    def _direct_riders(self, table: Array) -> Array:
        trips = self._evaluator.terms.instance.trips
        calls = np.zeros((len(table), len(trips) + 1))  # the last column takes what is no node
        np.put_along_axis(calls, table.clip(-1, len(trips)), 1, axis=1)
        return (calls[:, :-1] @ trips * calls[:, :-1]).sum(axis=1)

    def _price_without_line(self, time_s: ArrayLike, drive_s: ArrayLike) -> Array:
        """Nobody rides on demand here. A rider with no direct line makes a transfer instead."""
        drive_s = np.broadcast_arrays(time_s, drive_s)[1]
        return self._city.rules.costs.riders(ride_s=drive_s, transfers=1)


def _way_out(line: Any) -> Any:
    if isinstance(line, Route):
        return line.nodes[line.direction == 0]
    return line.nodes if isinstance(line, Line) else line
