"""The search's inner loop: many small changes to one line, each priced on the sketch."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import SketchTables, inline_kernel, leaf_kernel, revise_line
from mixnet_plugins.designers.cost_search.builder import LineBuilder
from mixnet_plugins.designers.cost_search.cycles import TRIAL, Cycles, adopt, is_on_trial
from mixnet_plugins.designers.cost_search.moves import change_line
from mixnet_plugins.designers.cost_search.shapes import Bounds, keeps_bounds, turns_of
from mixnet_plugins.designers.draws import allowed_rise


class ChainState(NamedTuple):
    """What one chain of the search works with. Each turn of a line counts as `turn_cost`."""

    builder: LineBuilder
    cycles: Cycles
    bounds: Bounds
    turn_cost: float
    temperature: float


@leaf_kernel
def retouch(tables: SketchTables, state: ChainState, slot: int, tries: int) -> float:
    """Anneal a line that is not in the set. Return about the cost with it and its turns."""
    builder, cycles = state.builder, state.cycles
    cost = _revised(tables, state, slot, slot, np.inf)
    for _ in range(tries):
        if not change_line(builder, cycles, slot) or is_on_trial(cycles, slot):
            continue
        if not keeps_bounds(state.bounds, builder.streets, cycles, TRIAL):
            continue
        limit = cost + allowed_rise(builder.draws, state.temperature)
        new_cost = _revised(tables, state, slot, TRIAL, limit)
        if new_cost < limit:
            cost = new_cost
            adopt(cycles, slot)
    return cost


@inline_kernel
def _revised(tables: SketchTables, state: ChainState, slot: int, row: int, limit: float) -> float:
    """Price a row of the cycles in a slot, with its turns."""
    cycles, size = state.cycles, state.cycles.rows[row].size
    cycle = cycles.nodes[row, :size], cycles.rows[row].turn, cycles.is_open[row, :size]
    turns = turns_of(state.builder.streets, cycles, row)[0] if state.turn_cost else 0
    of_turns = state.turn_cost * turns
    return revise_line(tables, slot, cycle, limit - of_turns) + of_turns
