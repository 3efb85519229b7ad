"""Link scattered streets into a strongly connected whole, adding little."""

from heapq import heappop, heappush
from math import inf

import numpy as np

import mixnet
from mixnet.kernels import Array


def link(network: mixnet.Network, arcs: Array, nodes: Array) -> Array:
    """Return a strongly connected mask that holds `arcs` (a mask) and touches `nodes`.

    The very least addition is NP-hard to find. This grows a tree out of the largest part and then
    one into it, each time by the quickest way to something that is not yet joined.
    """
    core = network.largest_strong_part(arcs)
    root = int(network.from_node[np.argmax(core if core.any() else arcs)])
    for tail, head in (network.from_node, network.to_node), (network.to_node, network.from_node):
        wanted = set(np.union1d(nodes, network.nodes_of(arcs)).tolist())
        cost_s = np.where(arcs, 0, network.drive_s)
        leaving: list[list[tuple[int, int, float]]] = [[] for _ in range(network.node_count)]
        for arc in np.flatnonzero(network.drivable).tolist():
            leaving[tail[arc]].append((arc, int(head[arc]), float(cost_s[arc])))
        arcs = arcs | np.isin(np.arange(network.arc_count), _grow(leaving, root, wanted))
    return arcs


def _grow(leaving: list[list[tuple[int, int, float]]], root: int, wanted: set[int]) -> list[int]:
    """Return the arcs of a tree from `root` to `wanted` (after Takahashi and Matsuyama).

    One search serves throughout: each path that joins the tree goes back in the queue at no cost.
    """
    tree, joined, missing = [], {root}, wanted - {root}
    best_s, queue = {root: 0.0}, [(0.0, root)]
    came_by: dict[int, tuple[int, int]] = {}
    while missing:
        time_s, node = heappop(queue)
        if node in missing:
            missing.remove(node)
            while node not in joined:
                joined.add(node)
                best_s[node] = 0.0
                heappush(queue, (0.0, node))
                arc, node = came_by[node]
                tree.append(arc)
        elif time_s == best_s[node]:
            for arc, head, cost_s in leaving[node]:
                if time_s + cost_s < best_s.get(head, inf):
                    best_s[head], came_by[head] = time_s + cost_s, (arc, node)
                    heappush(queue, (best_s[head], head))
    return tree
