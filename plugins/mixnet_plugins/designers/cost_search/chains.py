"""Several annealings side by side, one to a thread. Stage by stage, the best ousts the worst."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array, BusRates, fleet_cost, in_parallel
from mixnet_plugins.designers.cost_search.annealing import Annealing
from mixnet_plugins.designers.cost_search.builder import LineBuilder
from mixnet_plugins.designers.cost_search.cycles import Cycles
from mixnet_plugins.designers.cost_search.drawing_rules import DrawingRules
from mixnet_plugins.designers.cost_search.retouching import ChainState

_MOST_STAGES, _LEAST_PRICES_PER_STAGE = 24, 250

_FIRST_HEAT, _LAST_HEAT = (0.05, 0.09), 0.0045
"""Temperatures, in costs of a trip times the root of the trips: about what a line gains or loses
by chance when a few of its riders change. The first is given for a short search and a long one."""

_SHORT_AND_LONG = 30_000, 100_000
"""Prices per chain. Heat frees a long search from its start, but a short one cannot recover."""

_HEAT_FROM_GIVEN = 0.015
"""Cool enough that good lines keep their shape."""

_ON_DEMAND_WEIGHTS, _SHARE_APART = (1.0, 3.0), 0.45
"""Buses and on-demand service both get cheaper with more riders, so a search tends to keep the mix
that it starts with. The chains therefore start with different weights on the on-demand cost, which
fade over this share of the stages. Only then do they compete."""

_SHARE_SMOOTHED = 0.75
"""For this share of the stages, departures need not be whole, so that lines can grow bit by bit."""

_USUAL_SEATS = 40
"""The bus whose time a turn is priced at."""


class Design(NamedTuple):
    """Lines with their estimated cost, the number of their turns, and the stage that left them."""

    lines: list[mixnet.Line]
    cost: float
    turns: int
    has_transfers: bool = False
    stage: int = 0


class _Stage(NamedTuple):
    number: int
    prices: int
    temperature: float
    on_demand_weights: Array
    whole_departures: bool


class Chains:
    """The number of chains is fixed, so that the result does not depend on the cores."""

    def __init__(self, problem: mixnet.DesignProblem, rules: DrawingRules) -> None:
        self._problem, self._rules = problem, rules
        self._turn_cost = 0.0

    def priced(self, lines: Sequence[mixnet.Line]) -> Design:
        """Return the design. It takes one estimate."""
        estimate = self._problem.estimate(self._rules.routes(lines))
        return Design(
            list(lines), estimate.total_cost, self._rules.turns(lines), estimate.transfers > 0
        )

    def sketched(self, lines: Sequence[mixnet.Line]) -> Design:
        """Return the design at the price of a sketch, which may weigh money for a budget."""
        cost = self._problem.sketch(self._rules.routes(lines), 1).price(0, None)
        return Design(list(lines), cost, self._rules.turns(lines))

    def search(self, start: Design, chains: int, budget: int, *, is_given: bool) -> list[Design]:
        """Return the best designs that were passed, best first, within so many estimates.

        A small budget goes to fewer chains.
        """
        chains = max(min(chains, budget // (_LEAST_PRICES_PER_STAGE * _MOST_STAGES)), 1)
        stages = min(math.ceil(budget / chains / _LEAST_PRICES_PER_STAGE), _MOST_STAGES)
        first_heat = np.interp(budget / chains, _SHORT_AND_LONG, _FIRST_HEAT)
        heats = np.geomspace(_HEAT_FROM_GIVEN if is_given else first_heat, _LAST_HEAT, stages)
        prices, designs, passed = budget // (chains * max(stages, 1)) - 1, [start] * chains, [start]
        for done, heat in enumerate(heats.tolist() if prices > 0 else [], start=1):
            apart = max(1 - done / stages / _SHARE_APART, 0)
            least_cost = min(design.cost for design in (start, *designs))
            stage = _Stage(
                number=done,
                prices=prices,
                temperature=heat * least_cost / math.sqrt(len(self._problem.demand)),
                on_demand_weights=np.geomspace(*_ON_DEMAND_WEIGHTS, chains) ** apart,
                whole_departures=done / stages > _SHARE_SMOOTHED,
            )
            designs = self._annealed(designs, stage)
            passed += designs if stage.whole_departures else []
            if not apart:
                designs.sort(key=self._objective)
                designs[-1] = designs[0]
            self._problem.show_progress(done, stages)
        return sorted(passed, key=self._objective)

    def _objective(self, design: Design) -> float:
        return design.cost + self._turn_cost * design.turns

    def _annealed(self, designs: list[Design], stage: _Stage) -> list[Design]:
        problem, rules = self._problem, self._rules
        sketch = partial(
            problem.sketch,
            prices=stage.prices,
            whole_departures=stage.whole_departures,
            draw=stage.number,
        )
        sketches = [
            sketch(rules.routes(design.lines), on_demand_weight=weight)
            for design, weight in zip(designs, stage.on_demand_weights.tolist(), strict=True)
        ]
        self._turn_cost = rules.turn_penalty_s * self._cost_of_a_second(sketches[0].estimate)
        states = [
            ChainState(
                LineBuilder.of(
                    problem, rules.streets, sketch.most_nodes, sketch.estimate.still_to_win
                ),
                Cycles.of(rules.routes(design.lines), sketch.slot_count, sketch.most_nodes),
                rules.bounds(),
                self._turn_cost,
                stage.temperature,
            )
            for design, sketch in zip(designs, sketches, strict=True)
        ]
        chains = list(map(Annealing, sketches, states, problem.rng.spawn(len(designs))))
        in_parallel(lambda number, _: chains[number].run(), len(chains), chunk=1)
        return_empty = problem.rules.buses.return_empty
        return [
            Design(
                state.cycles.lines(design.lines, return_empty=return_empty),
                chain.cost,
                chain.turns,
                stage=stage.number,
            )
            for design, state, chain in zip(designs, states, chains, strict=True)
        ]

    def _cost_of_a_second(self, estimate: mixnet.Estimate) -> float:
        """Return what a second more in its cycle costs a line with the set's mean departures."""
        rates, length_s = BusRates.of(self._problem.rules), np.diff(estimate.bounds_s)
        departures = (
            estimate.departures.mean(axis=0) if len(estimate.departures) else length_s / 3600
        )
        buses = (departures / length_s).max()
        return float(fleet_cost(rates, _USUAL_SEATS, buses, departures.sum()))
