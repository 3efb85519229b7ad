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


class LineBuilder(NamedTuple):
    """`ways` and `sizes` hold what is drawn so far, and `place` where on a way each node lies.

    `role` says of each node whether the lines that are copied stop there, pass it, or miss it.
    `wanted` lists the requests that new places are mostly drawn from.
    """

    streets: StreetMap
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
    def of(
        problem: mixnet.DesignProblem, streets: StreetMap, most_nodes: int, without_bus: Array
    ) -> "LineBuilder":
        """Return one that favours the requests `without_bus`. Stops matter if halts take time."""
        node_count, buses = problem.network.node_count, problem.rules.buses
        return LineBuilder(
            streets,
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
def begin(builder: LineBuilder) -> None:
    """Start on a new line."""
    builder.sizes[OUT] = builder.sizes[BACK] = 0
    builder.state[0].turn_s = _TURNS_S[below(builder.draws, len(_TURNS_S))]
    builder.state[0].has_failed = False


@leaf_kernel
def note_stops(builder: LineBuilder, cycles: Cycles, slot: int) -> None:
    """Let the line that is being drawn stop where this one does."""
    for position in range(cycles.rows[slot].size):
        node = cycles.nodes[slot, position]
        role = STOP if cycles.is_open[slot, position] else PASSED
        builder.role[node] = max(builder.role[node], role)


@leaf_kernel
def forget_stops(builder: LineBuilder, cycles: Cycles, slot: int) -> None:
    """Undo `note_stops`."""
    for node in cycles.nodes[slot, : cycles.rows[slot].size]:
        builder.role[node] = UNKNOWN


@leaf_kernel
def visit(builder: LineBuilder, way: int, target: int) -> None:
    """Drive a way on to a node, or start it there."""
    nodes, state = builder.ways[way], builder.state[0]
    if not builder.sizes[way]:
        _append(builder, way, target)
    while nodes[builder.sizes[way] - 1] != target and not state.has_failed:
        size = builder.sizes[way]
        before = nodes[size - 2] if size > 1 else -1
        onward = next_node(builder.streets, before, nodes[size - 1], target, state.turn_s)
        _append(builder, way, onward)


@leaf_kernel
def follow(builder: LineBuilder, way: int, stretch: Array) -> None:
    """Drive a way on to the start of a stretch, and along it."""
    if len(stretch):
        visit(builder, way, stretch[0])
    for node in stretch[1:]:
        _append(builder, way, node)


@inline_kernel
def turn_round(builder: LineBuilder) -> None:
    """Start the way back where the way out ends."""
    visit(builder, BACK, builder.ways[OUT, builder.sizes[OUT] - 1])


@leaf_kernel
def finish(builder: LineBuilder, cycles: Cycles, is_flipped: bool) -> bool:
    """Close the cycle and put it on trial, with its ways exchanged if `is_flipped`.

    Return False if it is no line.
    """
    visit(builder, BACK, builder.ways[OUT, 0])
    if builder.state[0].has_failed or min(builder.sizes[OUT], builder.sizes[BACK]) < 2:
        return False
    row, nodes, is_open = cycles.rows[TRIAL], cycles.nodes[TRIAL], cycles.is_open[TRIAL]
    odds = _STOP_ODDS[below(builder.draws, len(_STOP_ODDS))] if builder.picks_stops else 1
    shift, row.size = below(builder.draws, odds), 0
    termini = builder.ways[OUT, 0], builder.ways[BACK, 0]
    for direction in range(2):
        way, row.turn = direction ^ is_flipped, row.size
        for node in builder.ways[way, : builder.sizes[way]]:
            is_stop = builder.role[node] == STOP or node == termini[0] or node == termini[1]
            is_stop |= builder.role[node] == UNKNOWN and (node + node // 7 + shift) % odds == 0
            nodes[row.size] = node
            is_open[row.size] = is_stop and not (direction and builder.return_empty)
            row.size += 1
    return True


@inline_kernel
def _append(builder: LineBuilder, way: int, node: int) -> None:
    """Add a node. If the way has been there before, cut out the loop."""
    size, place = builder.sizes[way], builder.place[way, node]
    if node < 0 or size == builder.ways.shape[1]:
        builder.state[0].has_failed = True
    elif place < size and builder.ways[way, place] == node:
        builder.sizes[way] = place + 1
    else:
        builder.ways[way, size], builder.place[way, node], builder.sizes[way] = node, size, size + 1
