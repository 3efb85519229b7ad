"""The search's inner loop: many small changes to one line, each priced on the sketch."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import SketchTables, inline_kernel, leaf_kernel, revise_line
from mixnet_plugins.designers.cost_search.cycles import TRIAL, Cycles, adopt, is_on_trial
from mixnet_plugins.designers.cost_search.moves import change_line
from mixnet_plugins.designers.cost_search.pen import Pen
from mixnet_plugins.designers.cost_search.shapes import Bounds, keeps_bounds, turns_of
from mixnet_plugins.designers.cost_search.street_map import StreetMap
from mixnet_plugins.designers.draws import allowed_rise


class Desk(NamedTuple):
    """What one chain of the search works with. Each turn of a line counts as `turn_cost`."""

    pen: Pen
    streets: StreetMap
    cycles: Cycles
    bounds: Bounds
    turn_cost: float
    temperature: float


@leaf_kernel
def retouch(tables: SketchTables, desk: Desk, slot: int, tries: int) -> float:
    """Anneal a line that is not in the set. Return about the cost with it and its turns."""
    pen, streets, cycles = desk.pen, desk.streets, desk.cycles
    cost = _revised(tables, desk, slot, slot, np.inf)
    for _ in range(tries):
        if not change_line(pen, streets, cycles, slot) or is_on_trial(cycles, slot):
            continue
        if not keeps_bounds(desk.bounds, streets, cycles, TRIAL):
            continue
        limit = cost + allowed_rise(pen.draws, desk.temperature)
        new_cost = _revised(tables, desk, slot, TRIAL, limit)
        if new_cost < limit:
            cost = new_cost
            adopt(cycles, slot)
    return cost


@inline_kernel
def _revised(tables: SketchTables, desk: Desk, slot: int, row: int, limit: float) -> float:
    """Price a row of the cycles in a slot, with its turns."""
    cycles, size = desk.cycles, desk.cycles.rows[row].size
    cycle = cycles.nodes[row, :size], cycles.rows[row].turn, cycles.is_open[row, :size]
    of_turns = desk.turn_cost * turns_of(desk.streets, cycles, row)[0] if desk.turn_cost else 0.0
    return revise_line(tables, slot, cycle, limit - of_turns) + of_turns
