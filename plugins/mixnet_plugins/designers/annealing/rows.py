"""Routes as kernels hold them: rows of nodes that are filled up with -1."""

import numpy as np

from mixnet.kernels import Array, inline_kernel, leaf_kernel


@inline_kernel
def size_of(route: Array) -> int:
    """Return the number of a route's nodes."""
    size = 0
    while size < len(route) and route[size] >= 0:
        size += 1
    return size


@inline_kernel
def time_of(link_min: Array, route: Array) -> float:
    """Return the minutes from one end of a route to the other."""
    total = 0.0
    for stop in range(1, size_of(route)):
        total += link_min[np.uint64(route[stop - 1]), np.uint64(route[stop])]
    return total


@inline_kernel
def place_of(route: Array, size: int, node: int) -> int:
    """Return where a node is among the first `size`, or -1."""
    for stop in range(size):
        if route[stop] == node:
            return stop
    return -1


@inline_kernel
def exchange(route: Array, new: Array) -> None:
    """Put a proposed route in place of the present one. A second call undoes that."""
    for stop in range(len(route)):
        route[stop], new[stop] = new[stop], route[stop]


@leaf_kernel
def copy_routes(routes: Array, into: Array) -> None:
    """Copy a set of routes."""
    for route in range(len(routes)):
        for stop in range(routes.shape[1]):
            into[route, stop] = routes[route, stop]


@inline_kernel
def shift(route: Array, start: int, end: int, by: int) -> None:
    """Move some nodes along the row."""
    for offset in range(end - start):
        stop = end - 1 - offset if by > 0 else start + offset
        route[stop + by] = route[stop]


@inline_kernel
def reverse(route: Array, start: int, end: int) -> None:
    """Turn some nodes round."""
    for offset in range((end - start) // 2):
        one, other = start + offset, end - 1 - offset
        route[one], route[other] = route[other], route[one]


@inline_kernel
def is_same(new: Array, route: Array, size: int) -> bool:
    """Say whether the first `size` nodes of `new` are this route, either way round."""
    if size < len(route) and route[size] >= 0:
        return False
    is_reversed = new[0] != route[0]
    for stop in range(size):  # noqa: SIM110
        if route[stop] != new[size - 1 - stop if is_reversed else stop]:
            return False
    return True
