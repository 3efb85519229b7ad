"""Small random changes to one line."""

from mixnet.kernels import Array, inline_kernel, leaf_kernel
from mixnet_plugins.designers.cost_search.builder import (
    BACK,
    OUT,
    PASSED,
    STOP,
    LineBuilder,
    begin,
    finish,
    follow,
    forget_stops,
    note_stops,
    turn_round,
    visit,
)
from mixnet_plugins.designers.cost_search.cycles import Cycles, ways_of
from mixnet_plugins.designers.cost_search.places import beside, between, place_near, step_aside
from mixnet_plugins.designers.cost_search.street_map import nearest_place, node_at
from mixnet_plugins.designers.draws import below, heads

_TERMINUS, _TRIM, _REROUTE, _SHIFT, _EXPRESS, _STOPS = 22, 30, 58, 70, 75, 105
"""The odds of the kinds of change, added up. The last two are left out where stops cost nothing."""

_FURTHEST_STOP_MOVE = 3
"""In nodes along the line."""


@leaf_kernel
def change_line(builder: LineBuilder, cycles: Cycles, slot: int) -> bool:
    """Put a changed copy of a line on trial. Return False if nothing came of it."""
    is_flipped = heads(builder.draws)
    out, back = ways_of(cycles, slot, is_flipped)
    begin(builder)
    note_stops(builder, cycles, slot)
    kind = below(builder.draws, _STOPS if builder.picks_stops else _SHIFT)
    if kind < _TRIM:
        _move_terminus(builder, out, back, kind >= _TERMINUS)
    elif kind < _SHIFT:
        _reroute(builder, out, back, kind >= _REROUTE)
    else:
        if kind < _EXPRESS:
            _change_stretch(builder, out)
        else:
            _change_stop(builder, out)
        follow(builder, OUT, out)
        follow(builder, BACK, back)
    is_line = finish(builder, cycles, is_flipped)
    forget_stops(builder, cycles, slot)
    return is_line


@inline_kernel
def _nodes_of(builder: LineBuilder, way: Array) -> int:
    """Return a number of nodes: mostly a few, and at times half of a way."""
    return int(between(builder.draws, 1.0, len(way) / 2 + 2))


@inline_kernel
def _move_terminus(builder: LineBuilder, out: Array, back: Array, trims: bool) -> None:
    """Turn round earlier, or lead the line's end to another place."""
    kept = max(len(out) - _nodes_of(builder, out) + (not trims), 1)
    follow(builder, OUT, out[:kept])
    if not trims:
        visit(builder, OUT, place_near(builder, out[-1]))
    turn_round(builder)
    rejoin = nearest_place(builder.streets.xy_m, back, out[kept - 1]) + below(builder.draws, 3)
    follow(builder, BACK, back[rejoin:])


@inline_kernel
def _reroute(builder: LineBuilder, out: Array, back: Array, shifts: bool) -> None:
    """Straighten a stretch, lead it through another place, or shift it to a street alongside."""
    middle, xy_m = below(builder.draws, len(out)), builder.streets.xy_m
    first = max(middle - _nodes_of(builder, out), 0)
    last = min(middle + _nodes_of(builder, out), len(out) - 1)
    near_via = far_via = -1
    if shifts:
        east_m, north_m = step_aside(builder)
        near_via = node_at(builder.streets, out[min(first + 1, middle)], east_m / 2, north_m / 2)
        far_via = node_at(builder.streets, out[max(last - 1, middle)], east_m / 2, north_m / 2)
    elif below(builder.draws, 5):
        near_via = place_near(builder, out[middle])
    follow(builder, OUT, out[: first + 1])
    for via in (near_via, far_via):
        if via >= 0:
            visit(builder, OUT, via)
    follow(builder, OUT, out[last:])
    leave, rejoin = nearest_place(xy_m, back, out[last]), nearest_place(xy_m, back, out[first])
    if heads(builder.draws) or leave >= rejoin:
        follow(builder, BACK, back)
        return
    follow(builder, BACK, back[: leave + 1])
    for via in (far_via, near_via):
        if via >= 0:
            visit(builder, BACK, beside(builder, via))
    follow(builder, BACK, back[rejoin:])


@inline_kernel
def _change_stretch(builder: LineBuilder, way: Array) -> None:
    """Run through a stretch without stopping, or stop all along it."""
    first, role = below(builder.draws, len(way)), STOP if heads(builder.draws) else PASSED
    for node in way[first : first + _nodes_of(builder, way)]:
        builder.role[node] = role


@inline_kernel
def _change_stop(builder: LineBuilder, way: Array) -> None:
    """Add a stop, drop one, or move one."""
    place, kind = below(builder.draws, len(way)), below(builder.draws, 4)
    if kind == 0:
        builder.role[way[place]] = STOP
        return
    while place and builder.role[way[place]] != STOP:
        place -= 1
    builder.role[way[place]] = PASSED
    if kind > 1:
        step = (1 + below(builder.draws, _FURTHEST_STOP_MOVE)) * (1 if heads(builder.draws) else -1)
        builder.role[way[min(max(place + step, 0), len(way) - 1)]] = STOP
