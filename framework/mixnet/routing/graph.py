"""The adjacency arrays and the priority queue that every graph search uses.

Searches count whole milliseconds, so that sums are exact and ties are true ties.
"""

from typing import Any, NamedTuple

import numpy as np

from mixnet.jit import formula, leaf_kernel
from mixnet.model.arrays import Array, ints, offsets

UNREACHED = 2**30 - 1
"""Longer than any path, and small enough that two of them add up within 32 bits."""

_NODE_BITS = 28


class Graph(NamedTuple):
    """The arcs out of node `u` fill the places from `start[u]` up to `start[u + 1]`.

    Each place holds the arc's `head`, its time in `ms`, and its position `arc` in the given list.
    """

    start: Array
    head: Array
    ms: Array
    arc: Array

    @staticmethod
    def of(node_count: int, from_node: Array, to_node: Array, time_s: Array) -> "Graph":
        """Sort a list of arcs by the node that they leave."""
        order = np.lexsort((to_node, from_node))
        start = offsets(np.bincount(from_node, minlength=node_count))
        return Graph(start, ints(to_node[order]), ints(np.round(time_s[order] * 1000)), ints(order))


@leaf_kernel
def pack(key: int, node: int) -> int:
    """Join a key and a node in one integer that sorts by the key first."""
    return (key << _NODE_BITS) | node


@formula
def unpack(entry: Any) -> tuple[Any, Any]:
    """Return the key and the node that `pack` joined."""
    return entry >> _NODE_BITS, entry & ((1 << _NODE_BITS) - 1)


@leaf_kernel
def push(queue: Array, key: int, node: int) -> None:
    """Add a node to a binary heap: an int64 array whose first element counts its entries."""
    entry = pack(key, node)
    queue[0] += 1
    place = queue[0]
    while place > 1 and queue[place >> 1] > entry:
        queue[place] = queue[place >> 1]
        place >>= 1
    queue[place] = entry


@leaf_kernel
def pop(queue: Array) -> tuple[int, int]:
    """Remove and return the least key of a heap, with its node."""
    least, entry = queue[1], queue[queue[0]]
    size = queue[0] = queue[0] - 1
    place = 1
    while 2 * place <= size:
        child = 2 * place
        child += queue[child + 1] < queue[child]  # past the end lies `entry`, which does no harm
        if queue[child] >= entry:
            break
        queue[place] = queue[child]
        place = child
    queue[place] = entry
    return unpack(least)
