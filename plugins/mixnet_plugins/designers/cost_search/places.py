"""Random places for a line to go."""

import numpy as np

from mixnet.kernels import Array, inline_kernel, leaf_kernel
from mixnet_plugins.designers.cost_search.builder import LineBuilder
from mixnet_plugins.designers.cost_search.street_map import node_at, squared_gap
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
def some_request(builder: LineBuilder, is_wanted: bool) -> int:
    """Return one of the requests without a bus, or any one."""
    if is_wanted and len(builder.wanted):
        return builder.wanted[below(builder.draws, len(builder.wanted))]
    return below(builder.draws, len(builder.streets.ends))


@leaf_kernel
def step_aside(builder: LineBuilder) -> tuple[float, float]:
    """Return a step to the east and north, in any direction."""
    length_m = builder.streets.block_m * between(builder.draws, _BLOCKS_AWAY[0], _BLOCKS_AWAY[1])
    angle = 2 * np.pi * share(builder.draws)
    return length_m * np.cos(angle), length_m * np.sin(angle)


@leaf_kernel
def beside(builder: LineBuilder, node: int) -> int:
    """Return a node or, for the other one of two one-way streets, a node a block from it."""
    if heads(builder.draws):
        return node
    east, north = 2 * share(builder.draws) - 1, 2 * share(builder.draws) - 1
    reach_m = 2 * builder.streets.block_m
    return node_at(builder.streets, node, reach_m * east, reach_m * north)


@leaf_kernel
def place_near(builder: LineBuilder, node: int) -> int:
    """Return a node near another: any one, or an end of a trip."""
    if below(builder.draws, 3):
        east_m, north_m = step_aside(builder)
        return node_at(builder.streets, node, east_m, north_m)
    nearest, least, is_wanted = node, np.inf, heads(builder.draws)
    for _ in range(int(between(builder.draws, _ENDS_DRAWN[0], _ENDS_DRAWN[1]))):
        end = builder.streets.ends[some_request(builder, is_wanted), below(builder.draws, 2)]
        gap = squared_gap(builder.streets.xy_m, end, node)
        if 0 < gap < least:
            nearest, least = end, gap
    return nearest
