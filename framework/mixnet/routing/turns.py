"""How often a bus turns into another street."""

import numpy as np

from mixnet.jit import leaf_kernel
from mixnet.model.arrays import Array

_LEAST_TURN_COSINE = float(np.cos(np.radians(50)))
"""A smaller change of heading is a bend or a fork. The diagonals of a grid, at 45°, are such."""

_LEAST_STEP_M = 25.0
"""Nodes that are nearer together belong to one junction, and give no heading."""


@leaf_kernel
def count_turns(xy_m: Array, nodes: Array) -> tuple[int, float]:
    """Return the turns along a path, and its length in straight lines from node to node."""
    turns, length_m, start, was_east, was_north = 0, 0.0, 0, 0.0, 0.0
    for end in range(1, len(nodes)):
        east_m = xy_m[nodes[end], 0] - xy_m[nodes[start], 0]
        north_m = xy_m[nodes[end], 1] - xy_m[nodes[start], 1]
        step_m = np.sqrt(east_m**2 + north_m**2)
        if step_m >= _LEAST_STEP_M:
            if start and east_m * was_east + north_m * was_north < _LEAST_TURN_COSINE * step_m:
                turns += 1
            start, was_east, was_north = end, east_m / step_m, north_m / step_m
            length_m += step_m
    return turns, length_m
