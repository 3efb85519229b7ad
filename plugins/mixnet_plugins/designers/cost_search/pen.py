"""Draw the line on trial, from stretches of other lines and drives between places."""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array, inline_kernel, leaf_kernel
from mixnet_plugins.designers.cost_search.cycles import TRIAL, Cycles
from mixnet_plugins.designers.cost_search.street_map import StreetMap, next_node
from mixnet_plugins.designers.draws import below, new_draws

OUT, BACK = range(2)
UNKNOWN, PASSED, STOP = range(3)

_TURNS_S = 0.0, 20.0, 60.0, 180.0
"""Each line is drawn with one of these prices on a turn, so some take the quickest way."""

_STOP_ODDS = 1, 2, 4
"""One in so many new nodes is named as a stop, of which mixnet keeps what the spacing allows."""

_STATE = np.dtype([("turn_s", np.float64), ("has_failed", np.bool_)], align=True)


class Pen(NamedTuple):
    """`ways` and `sizes` hold what is drawn so far, and `place` where on a way each node lies.

    `role` says of each node whether the lines that are copied stop there, pass it, or miss it.
    `wanted` lists the requests that new places are mostly drawn from.
    """

    ways: Array
    sizes: Array
    place: Array
    role: Array
    state: Array
    draws: Array
    wanted: Array
    picks_stops: bool
    return_empty: bool

    @staticmethod
    def of(problem: mixnet.DesignProblem, most_nodes: int, without_bus: Array) -> "Pen":
        """Return a pen that favours the requests `without_bus`. Stops matter if halts take time."""
        node_count, buses = problem.network.node_count, problem.rules.buses
        return Pen(
            np.zeros((2, most_nodes // 2), np.int64),
            np.zeros(2, np.int64),
            np.zeros((2, node_count), np.int64),
            np.zeros(node_count, np.uint8),
            np.zeros(1, _STATE),
            new_draws(problem.rng),
            np.array(without_bus, np.int64),
            buses.stop_loss_s > 0 or buses.min_stop_spacing_m > 0,
            buses.return_empty,
        )


@inline_kernel
def begin(pen: Pen) -> None:
    """Start on a new line."""
    pen.sizes[OUT] = pen.sizes[BACK] = 0
    pen.state[0].turn_s, pen.state[0].has_failed = _TURNS_S[below(pen.draws, len(_TURNS_S))], False


@leaf_kernel
def note_stops(pen: Pen, cycles: Cycles, slot: int) -> None:
    """Let the line that is being drawn stop where this one does."""
    for position in range(cycles.rows[slot].size):
        node = cycles.nodes[slot, position]
        pen.role[node] = max(pen.role[node], STOP if cycles.is_open[slot, position] else PASSED)


@leaf_kernel
def forget_stops(pen: Pen, nodes: Array) -> None:
    """Undo `note_stops`."""
    for node in nodes:
        pen.role[node] = UNKNOWN


@leaf_kernel
def visit(pen: Pen, streets: StreetMap, way: int, target: int) -> None:
    """Drive a way on to a node, or start it there."""
    nodes, state = pen.ways[way], pen.state[0]
    if not pen.sizes[way]:
        _append(pen, way, target)
    while nodes[pen.sizes[way] - 1] != target and not state.has_failed:
        size = pen.sizes[way]
        before = nodes[size - 2] if size > 1 else -1
        _append(pen, way, next_node(streets, before, nodes[size - 1], target, state.turn_s))


@leaf_kernel
def follow(pen: Pen, streets: StreetMap, way: int, stretch: Array) -> None:
    """Drive a way on to the start of a stretch, and along it."""
    if len(stretch):
        visit(pen, streets, way, stretch[0])
    for node in stretch[1:]:
        _append(pen, way, node)


@inline_kernel
def turn_round(pen: Pen, streets: StreetMap) -> None:
    """Start the way back where the way out ends."""
    visit(pen, streets, BACK, pen.ways[OUT, pen.sizes[OUT] - 1])


@leaf_kernel
def finish(pen: Pen, streets: StreetMap, cycles: Cycles, is_flipped: bool) -> bool:
    """Close the cycle and put it on trial, with its ways exchanged if `is_flipped`.

    Return False if it is no line.
    """
    visit(pen, streets, BACK, pen.ways[OUT, 0])
    if pen.state[0].has_failed or min(pen.sizes[OUT], pen.sizes[BACK]) < 2:
        return False
    row, nodes, is_open = cycles.rows[TRIAL], cycles.nodes[TRIAL], cycles.is_open[TRIAL]
    odds = _STOP_ODDS[below(pen.draws, len(_STOP_ODDS))] if pen.picks_stops else 1
    shift, row.size = below(pen.draws, odds), 0
    termini = pen.ways[OUT, 0], pen.ways[BACK, 0]
    for direction in range(2):
        way, row.turn = direction ^ is_flipped, row.size
        for node in pen.ways[way, : pen.sizes[way]]:
            is_stop = pen.role[node] == STOP or node == termini[0] or node == termini[1]
            is_stop |= pen.role[node] == UNKNOWN and (node + node // 7 + shift) % odds == 0
            nodes[row.size] = node
            is_open[row.size] = is_stop and not (direction and pen.return_empty)
            row.size += 1
    return True


@inline_kernel
def _append(pen: Pen, way: int, node: int) -> None:
    """Add a node. If the way has been there before, cut out the loop."""
    size, place = pen.sizes[way], pen.place[way, node]
    if node < 0 or size == pen.ways.shape[1]:
        pen.state[0].has_failed = True
    elif place < size and pen.ways[way, place] == node:
        pen.sizes[way] = place + 1
    else:
        pen.ways[way, size], pen.place[way, node], pen.sizes[way] = node, size, size + 1
