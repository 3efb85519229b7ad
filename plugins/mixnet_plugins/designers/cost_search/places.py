"""Random places for a line to go."""

import numpy as np

from mixnet.kernels import Array, inline_kernel, leaf_kernel
from mixnet_plugins.designers.cost_search.pen import Pen
from mixnet_plugins.designers.cost_search.street_map import StreetMap, node_at, squared_gap
from mixnet_plugins.designers.draws import below, heads, share

_BLOCKS_AWAY = 0.7, 12.0
"""A step aside is between so many blocks long."""

_ENDS_DRAWN = 2, 200
"""The nearest of between so many trips' ends is taken: far away if few, and close by if many."""


@inline_kernel
def between(draws: Array, least: float, most: float) -> float:
    """Return a number in a range, with each doubling as likely as any other."""
    return least * (most / least) ** share(draws)


@inline_kernel
def some_request(pen: Pen, streets: StreetMap, is_wanted: bool) -> int:
    """Return one of the requests without a bus, or any one."""
    if is_wanted and len(pen.wanted):
        return pen.wanted[below(pen.draws, len(pen.wanted))]
    return below(pen.draws, len(streets.ends))


@leaf_kernel
def step_aside(pen: Pen, streets: StreetMap) -> tuple[float, float]:
    """Return a step to the east and north, in any direction."""
    length_m = streets.block_m * between(pen.draws, _BLOCKS_AWAY[0], _BLOCKS_AWAY[1])
    angle = 2 * np.pi * share(pen.draws)
    return length_m * np.cos(angle), length_m * np.sin(angle)


@leaf_kernel
def beside(pen: Pen, streets: StreetMap, node: int) -> int:
    """Return a node or, for the other one of two one-way streets, a node a block from it."""
    if heads(pen.draws):
        return node
    east, north = 2 * share(pen.draws) - 1, 2 * share(pen.draws) - 1
    return node_at(streets, node, 2 * streets.block_m * east, 2 * streets.block_m * north)


@leaf_kernel
def place_near(pen: Pen, streets: StreetMap, node: int) -> int:
    """Return a node near another: any one, or an end of a trip."""
    if below(pen.draws, 3):
        east_m, north_m = step_aside(pen, streets)
        return node_at(streets, node, east_m, north_m)
    nearest, least, is_wanted = node, np.inf, heads(pen.draws)
    for _ in range(int(between(pen.draws, _ENDS_DRAWN[0], _ENDS_DRAWN[1]))):
        end = streets.ends[some_request(pen, streets, is_wanted), below(pen.draws, 2)]
        gap = squared_gap(streets.xy_m, end, node)
        if 0 < gap < least:
            nearest, least = end, gap
    return nearest
