"""Random new lines: along trips, and from parts of the lines that there are."""

from mixnet.kernels import leaf_kernel
from mixnet_plugins.designers.cost_search.cycles import Cycles, ways_of
from mixnet_plugins.designers.cost_search.pen import (
    BACK,
    OUT,
    Pen,
    begin,
    finish,
    follow,
    forget_stops,
    note_stops,
    turn_round,
    visit,
)
from mixnet_plugins.designers.cost_search.places import some_request
from mixnet_plugins.designers.cost_search.street_map import StreetMap, nearest_place, node_at
from mixnet_plugins.designers.draws import heads, share


@leaf_kernel
def along_trip(pen: Pen, streets: StreetMap, cycles: Cycles) -> bool:
    """Put on trial a line that serves one request, and may go on beyond both its ends."""
    begin(pen)
    ends = streets.ends[some_request(pen, streets, heads(pen.draws))]
    east_m = streets.xy_m[ends[1], 0] - streets.xy_m[ends[0], 0]
    north_m = streets.xy_m[ends[1], 1] - streets.xy_m[ends[0], 1]
    before, beyond = max(2 * share(pen.draws) - 1, 0), max(2 * share(pen.draws) - 1, 0)
    start = node_at(streets, ends[0], -before * east_m, -before * north_m) if before else ends[0]
    end = node_at(streets, ends[1], beyond * east_m, beyond * north_m) if beyond else ends[1]
    visit(pen, streets, OUT, start)
    visit(pen, streets, OUT, end)
    turn_round(pen, streets)
    return finish(pen, streets, cycles, False)


@leaf_kernel
def from_parts(
    pen: Pen,
    streets: StreetMap,
    cycles: Cycles,
    head: tuple[int, bool, int, int],
    tail: tuple[int, bool, int, int],
) -> bool:
    """Put on trial a line that follows one part of a line, and then another.

    A part is a slot, whether its ways are exchanged, and a range of places on the way out. The
    second part may be empty.
    """
    begin(pen)
    for slot, is_flipped, start, stop in (head, tail):
        note_stops(pen, cycles, slot)
        follow(pen, streets, OUT, ways_of(cycles, slot, is_flipped)[0][start:stop])
    turn_round(pen, streets)
    for slot, is_flipped, start, stop in (tail, head):
        out, back = ways_of(cycles, slot, is_flipped)
        if start < stop:
            first = nearest_place(streets.xy_m, back, out[stop - 1])
            last = nearest_place(streets.xy_m, back, out[start])
            follow(pen, streets, BACK, back[first : last + 1])
    is_line = finish(pen, streets, cycles, head[1])
    for slot in (head[0], tail[0]):
        forget_stops(pen, cycles.nodes[slot, : cycles.rows[slot].size])
    return is_line
