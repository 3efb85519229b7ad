"""Simulated annealing on a sketch.

Mostly one line is taken out, tried in many small variations, and put back. Now and then lines are
rebuilt. A new line is improved for a while before it is judged, as the old ones have been.
"""

import math

import numpy as np

import mixnet
from mixnet.kernels import price_line
from mixnet_plugins.designers.cost_search.rebuilding import Rebuilding, draw_rebuilding
from mixnet_plugins.designers.cost_search.retouching import ChainState, retouch
from mixnet_plugins.designers.cost_search.shapes import keeps_bounds, turns_of

_TRIES = 60
"""A line gets so many changes in a row, which spreads the work of taking it out."""

_REBUILDING_SHARE = 0.5

_HOPES = 0.008, 0.003, 0.001
"""A new line gets a third of its tries for each of these shares of the cost that it is within."""

_LEAST_GAIN = 1e-9
"""A line that is added must save something, so that none is added that nobody rides."""

_PRICES_TO_PUT_BACK = 2
"""A step takes out up to two lines. A sketch with no price left would refuse to take them back."""

_LEAST_PRICES_PER_STEP = _PRICES_TO_PUT_BACK + 2
"""A step prices up to two lines before it tries changes to one."""


class Annealing:
    """One chain of the search. `cost` is that of the lines that are in its state's cycles."""

    def __init__(self, sketch: mixnet.Sketch, state: ChainState, rng: np.random.Generator) -> None:
        self._sketch, self._state, self._rng = sketch, state, rng
        self._is_in = state.cycles.rows["is_in"]
        self.cost = sketch.price(0, None)

    @property
    def turns(self) -> int:
        """The turns of all the lines."""
        return sum(map(self._turns, np.flatnonzero(self._is_in).tolist()))

    def run(self) -> None:
        """Change the lines until the sketch's prices are used up, or nothing more can be drawn."""
        for _ in range(self._sketch.prices_left):
            if self._sketch.prices_left < _LEAST_PRICES_PER_STEP:
                return
            used = np.flatnonzero(self._is_in)
            if len(used) and self._rng.random() >= _REBUILDING_SHARE:
                self._retouch_or_drop(int(self._rng.choice(used)))
            elif (drawn := draw_rebuilding(self._state, self._rng)) and self._may_replace(drawn):
                self._rebuild(drawn)

    def _retouch_or_drop(self, slot: int) -> None:
        self._take_out(slot)
        without = self._sketch.price(slot, None)
        cost = self._retouched(slot, _TRIES)
        if without <= cost + self._allowed_rise():
            self.cost = without
            self._sketch.take_out(slot)
        else:
            self._put_in(slot)

    def _rebuild(self, drawn: Rebuilding) -> None:
        *others, last = drawn.new
        to_beat = self.cost + self._state.turn_cost * sum(map(self._turns, drawn.old))
        to_beat -= self._state.turn_cost * sum(map(self._turns, others))
        to_beat += self._allowed_rise() if drawn.old else -_LEAST_GAIN * self.cost
        for slot in drawn.old:
            self._take_out(slot)
        for slot in others:
            self._put_in(slot)
        cost = self._price(last)
        for hope in _HOPES:
            if cost < (1 + hope) * to_beat and self._sketch.prices_left > _PRICES_TO_PUT_BACK:
                cost = self._retouched(last, _TRIES // len(_HOPES))
        if cost < to_beat:
            self._put_in(last)
        else:
            for slot in others:
                self._take_out(slot)
            for slot in drawn.old:
                self._put_in(slot)
        for slot in (*drawn.old, *drawn.new):
            if not self._is_in[slot]:  # so that no other line inherits its frequency
                self._sketch.take_out(slot)

    def _may_replace(self, drawn: Rebuilding) -> bool:
        builder, cycles, bounds = self._state[:3]
        were_in, are_allowed = self._is_in.copy(), True
        self._is_in[drawn.old] = False
        for slot in drawn.new:
            are_allowed = are_allowed and keeps_bounds(bounds, builder.streets, cycles, slot)
            self._is_in[slot] = True
        self._is_in[:] = were_in
        return are_allowed

    def _retouched(self, slot: int, tries: int) -> float:
        """The line as it is takes one price, and each try another."""
        tries = min(tries, self._sketch.prices_left - _PRICES_TO_PUT_BACK - 1)
        return retouch(self._sketch.tables, self._state, slot, tries)

    def _price(self, slot: int) -> float:
        cost = price_line(self._sketch.tables, slot, self._state.cycles.cycle(slot), False)
        return cost + self._state.turn_cost * self._turns(slot)

    def _put_in(self, slot: int) -> None:
        self.cost = price_line(self._sketch.tables, slot, self._state.cycles.cycle(slot), True)
        self._is_in[slot] = True

    def _take_out(self, slot: int) -> None:
        self._sketch.take_out(slot)
        self._is_in[slot] = False

    def _turns(self, slot: int) -> int:
        return turns_of(self._state.builder.streets, self._state.cycles, slot)[0]

    def _allowed_rise(self) -> float:
        return -self._state.temperature * math.log(1 - self._rng.random())
