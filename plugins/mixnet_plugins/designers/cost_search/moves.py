"""Small random changes to one line."""

from mixnet.kernels import Array, inline_kernel, leaf_kernel
from mixnet_plugins.designers.cost_search.cycles import Cycles, ways_of
from mixnet_plugins.designers.cost_search.pen import (
    BACK,
    OUT,
    PASSED,
    STOP,
    Pen,
    begin,
    finish,
    follow,
    forget_stops,
    note_stops,
    turn_round,
    visit,
)
from mixnet_plugins.designers.cost_search.places import beside, between, place_near, step_aside
from mixnet_plugins.designers.cost_search.street_map import StreetMap, nearest_place, node_at
from mixnet_plugins.designers.draws import below, heads

_TERMINUS, _TRIM, _REROUTE, _SHIFT, _EXPRESS, _STOPS = 22, 30, 58, 70, 75, 105
"""The odds of the kinds of change, added up. The last two are left out where stops cost nothing."""

_FURTHEST_STOP_MOVE = 3
"""In nodes along the line."""


@leaf_kernel
def change_line(pen: Pen, streets: StreetMap, cycles: Cycles, slot: int) -> bool:
    """Put a changed copy of a line on trial. Return False if nothing came of it."""
    is_flipped = heads(pen.draws)
    out, back = ways_of(cycles, slot, is_flipped)
    begin(pen)
    note_stops(pen, cycles, slot)
    kind = below(pen.draws, _STOPS if pen.picks_stops else _SHIFT)
    if kind < _TRIM:
        _move_terminus(pen, streets, out, back, kind >= _TERMINUS)
    elif kind < _SHIFT:
        _reroute(pen, streets, out, back, kind >= _REROUTE)
    else:
        if kind < _EXPRESS:
            _change_stretch(pen, out)
        else:
            _change_stop(pen, out)
        follow(pen, streets, OUT, out)
        follow(pen, streets, BACK, back)
    is_line = finish(pen, streets, cycles, is_flipped)
    forget_stops(pen, cycles.nodes[slot, : cycles.rows[slot].size])
    return is_line


@inline_kernel
def _nodes_of(pen: Pen, way: Array) -> int:
    """Return a number of nodes: mostly a few, and at times half of a way."""
    return int(between(pen.draws, 1.0, len(way) / 2 + 2))


@inline_kernel
def _move_terminus(pen: Pen, streets: StreetMap, out: Array, back: Array, trims: bool) -> None:
    """Turn round earlier, or lead the line's end to another place."""
    kept = max(len(out) - _nodes_of(pen, out) + (not trims), 1)
    follow(pen, streets, OUT, out[:kept])
    if not trims:
        visit(pen, streets, OUT, place_near(pen, streets, out[-1]))
    turn_round(pen, streets)
    rejoin = nearest_place(streets.xy_m, back, out[kept - 1]) + below(pen.draws, 3)
    follow(pen, streets, BACK, back[rejoin:])


@inline_kernel
def _reroute(pen: Pen, streets: StreetMap, out: Array, back: Array, shifts: bool) -> None:
    """Straighten a stretch, lead it through another place, or shift it to a street alongside."""
    middle, xy_m = below(pen.draws, len(out)), streets.xy_m
    first = max(middle - _nodes_of(pen, out), 0)
    last = min(middle + _nodes_of(pen, out), len(out) - 1)
    near_via = far_via = -1
    if shifts:
        east_m, north_m = step_aside(pen, streets)
        near_via = node_at(streets, out[min(first + 1, middle)], east_m / 2, north_m / 2)
        far_via = node_at(streets, out[max(last - 1, middle)], east_m / 2, north_m / 2)
    elif below(pen.draws, 5):
        near_via = place_near(pen, streets, out[middle])
    follow(pen, streets, OUT, out[: first + 1])
    for via in (near_via, far_via):
        if via >= 0:
            visit(pen, streets, OUT, via)
    follow(pen, streets, OUT, out[last:])
    leave, rejoin = nearest_place(xy_m, back, out[last]), nearest_place(xy_m, back, out[first])
    if heads(pen.draws) or leave >= rejoin:
        follow(pen, streets, BACK, back)
        return
    follow(pen, streets, BACK, back[: leave + 1])
    for via in (far_via, near_via):
        if via >= 0:
            visit(pen, streets, BACK, beside(pen, streets, via))
    follow(pen, streets, BACK, back[rejoin:])


@inline_kernel
def _change_stretch(pen: Pen, way: Array) -> None:
    """Run through a stretch without stopping, or stop all along it."""
    first, role = below(pen.draws, len(way)), STOP if heads(pen.draws) else PASSED
    for node in way[first : first + _nodes_of(pen, way)]:
        pen.role[node] = role


@inline_kernel
def _change_stop(pen: Pen, way: Array) -> None:
    """Add a stop, drop one, or move one."""
    place, kind = below(pen.draws, len(way)), below(pen.draws, 4)
    if kind == 0:
        pen.role[way[place]] = STOP
        return
    while place and pen.role[way[place]] != STOP:
        place -= 1
    pen.role[way[place]] = PASSED
    if kind > 1:
        step = (1 + below(pen.draws, _FURTHEST_STOP_MOVE)) * (1 if heads(pen.draws) else -1)
        pen.role[way[min(max(place + step, 0), len(way) - 1)]] = STOP
