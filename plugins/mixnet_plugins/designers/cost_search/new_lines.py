"""Random new lines: along trips, and from parts of the lines that there are."""

from mixnet.kernels import leaf_kernel
from mixnet_plugins.designers.cost_search.builder import (
    BACK,
    OUT,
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
from mixnet_plugins.designers.cost_search.places import some_request
from mixnet_plugins.designers.cost_search.street_map import nearest_place, node_at
from mixnet_plugins.designers.draws import heads, share

Part = tuple[int, bool, int, int]
"""A slot, whether its line's two ways are exchanged, and a range of places on its way out."""


@leaf_kernel
def along_trip(builder: LineBuilder, cycles: Cycles) -> bool:
    """Put on trial a line that serves one request, and may go on beyond both its ends."""
    begin(builder)
    streets = builder.streets
    ends = streets.ends[some_request(builder, heads(builder.draws))]
    east_m = streets.xy_m[ends[1], 0] - streets.xy_m[ends[0], 0]
    north_m = streets.xy_m[ends[1], 1] - streets.xy_m[ends[0], 1]
    before, beyond = max(2 * share(builder.draws) - 1, 0), max(2 * share(builder.draws) - 1, 0)
    start = node_at(streets, ends[0], -before * east_m, -before * north_m) if before else ends[0]
    end = node_at(streets, ends[1], beyond * east_m, beyond * north_m) if beyond else ends[1]
    visit(builder, OUT, start)
    visit(builder, OUT, end)
    turn_round(builder)
    return finish(builder, cycles, False)


@leaf_kernel
def from_parts(builder: LineBuilder, cycles: Cycles, head: Part, tail: Part) -> bool:
    """Put on trial a line that follows one part of a line, and then another, which may be empty."""
    begin(builder)
    for slot, is_flipped, start, stop in (head, tail):
        note_stops(builder, cycles, slot)
        follow(builder, OUT, ways_of(cycles, slot, is_flipped)[0][start:stop])
    turn_round(builder)
    for slot, is_flipped, start, stop in (tail, head):
        out, back = ways_of(cycles, slot, is_flipped)
        if start < stop:
            first = nearest_place(builder.streets.xy_m, back, out[stop - 1])
            last = nearest_place(builder.streets.xy_m, back, out[start])
            follow(builder, BACK, back[first : last + 1])
    is_line = finish(builder, cycles, head[1])
    for slot in (head[0], tail[0]):
        forget_stops(builder, cycles, slot)
    return is_line
