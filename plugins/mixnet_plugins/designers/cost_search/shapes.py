"""What a line must look like: direct, with few turns, its two ways together, and its own."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, count_turns, drive_s, leaf_kernel
from mixnet_plugins.designers.cost_search.cycles import Cycles, ways_of
from mixnet_plugins.designers.cost_search.street_map import StreetMap, arc_between, squared_gap

_ROUNDING = 1e-9
"""Lets a line pass that meets a bound exactly, but for rounding errors."""


class Bounds(NamedTuple):
    """The designer's options of these names. `uses` is room for a count per arc."""

    min_directness: float
    max_turns_per_km: float
    max_gap_m: float
    max_overlap: float
    uses: Array


@leaf_kernel
def turns_of(streets: StreetMap, cycles: Cycles, slot: int) -> tuple[int, float]:
    """Return a line's turns on both ways, and their metres."""
    row, nodes = cycles.rows[slot], cycles.nodes[slot]
    turns_out, out_m = count_turns(streets.xy_m, nodes[: row.turn])
    turns_back, back_m = count_turns(streets.xy_m, nodes[row.turn : row.size])
    return turns_out + turns_back, out_m + back_m


@leaf_kernel
def directness(streets: StreetMap, cycles: Cycles, slot: int) -> float:
    """Return the quickest drive between a line's termini and back, as a share of its own."""
    out, back = ways_of(cycles, slot, False)
    own_ms = 0
    for way in (out, back):
        for place in range(1, len(way)):
            own_ms += streets.graph.ms[arc_between(streets.graph, way[place - 1], way[place])]
    quickest_s = drive_s(streets.times, out[0], out[-1]) + drive_s(streets.times, out[-1], out[0])
    return float(1000 * quickest_s / own_ms) if own_ms else 1.0


@leaf_kernel
def widest_gap_m(streets: StreetMap, cycles: Cycles, slot: int, enough_m: float) -> float:
    """Return how far any node of one way lies from the other way, if that is over `enough_m`."""
    widest = enough_m**2
    for is_flipped in (False, True):
        way, other = ways_of(cycles, slot, is_flipped)
        place = len(other) - 1
        for node in way:
            least = np.inf
            for _ in range(len(other)):  # from the last place that was near enough
                least = min(least, squared_gap(streets.xy_m, node, other[place]))
                if least <= widest:
                    break
                place = (place or len(other)) - 1
            widest = max(widest, least)
    return float(np.sqrt(widest))


@leaf_kernel
def keeps_bounds(bounds: Bounds, streets: StreetMap, cycles: Cycles, slot: int) -> bool:
    """Say whether a line that is not in the set may join it."""
    if (
        bounds.min_directness
        and directness(streets, cycles, slot) < bounds.min_directness - _ROUNDING
    ):
        return False
    if bounds.max_turns_per_km < np.inf:
        turns, length_m = turns_of(streets, cycles, slot)
        if 1000 * turns > bounds.max_turns_per_km * length_m:
            return False
    gap_m = bounds.max_gap_m
    if gap_m < np.inf and widest_gap_m(streets, cycles, slot, gap_m) > gap_m + 1e-6:
        return False
    return (
        bounds.max_overlap >= 1
        or _most_overlap(bounds, streets, cycles, slot) <= bounds.max_overlap
    )


@leaf_kernel
def _most_overlap(bounds: Bounds, streets: StreetMap, cycles: Cycles, joining: int) -> float:
    """Return the greatest share of a line's driving time on arcs that another line uses too.

    The first pass marks each arc with its one line, or as shared. The second measures, and the
    third takes the marks away.
    """
    graph, most, shared = streets.graph, 0.0, -1
    for done in range(3):
        for slot, row in enumerate(cycles.rows):
            if not row.is_in and slot != joining % len(cycles.rows):
                continue
            nodes, own_ms, shared_ms = cycles.nodes[slot], 0, 0
            for position in range(1, row.size):
                if position == row.turn:
                    continue
                arc = arc_between(graph, nodes[position - 1], nodes[position])
                mark = bounds.uses[arc]
                own_ms += graph.ms[arc]
                shared_ms += graph.ms[arc] * (mark == shared)
                if done == 0:
                    bounds.uses[arc] = slot + 1 if mark == 0 or mark == slot + 1 else shared
                elif done == 2:
                    bounds.uses[arc] = 0
            if done == 1:
                most = max(most, shared_ms / max(own_ms, 1))
    return most
