"""The search's inner loop: many small changes to one line, each priced on the sketch."""

from typing import NamedTuple

from mixnet.kernels import SketchTables, leaf_kernel, price_line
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
def retouch(tables: SketchTables, desk: Desk, slot: int, cost: float, tries: int) -> float:
    """Anneal a line that is not in the set. Return `cost`, which counts it and its turns, anew."""
    pen, streets, cycles = desk.pen, desk.streets, desk.cycles
    for _ in range(tries):
        if not change_line(pen, streets, cycles, slot) or is_on_trial(cycles, slot):
            continue
        if not keeps_bounds(desk.bounds, streets, cycles, TRIAL):
            continue
        size, turn = cycles.rows[TRIAL].size, cycles.rows[TRIAL].turn
        cycle = cycles.nodes[TRIAL, :size], turn, cycles.is_open[TRIAL, :size]
        new_cost = price_line(tables, slot, cycle, False)
        new_cost += desk.turn_cost * turns_of(streets, cycles, TRIAL)[0]
        if new_cost < cost + allowed_rise(pen.draws, desk.temperature):
            cost = new_cost
            adopt(cycles, slot)
    return cost
