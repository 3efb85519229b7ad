"""The streets that riders passed in the tracking run."""

from collections.abc import Iterator

import attrs
import numpy as np

from mixnet.jit import leaf_kernel
from mixnet.model.arrays import Array, ints, offsets
from mixnet.model.network import Network


@attrs.frozen(eq=False, repr=False)
class Paths:
    """The tracked path of each request.

    `paths[r]` is the nodes that request `r` passed on board, and is empty if it only walked.
    For kernels, the same nodes are `nodes[start[r]:start[r + 1]]`.
    """

    start: Array = attrs.field(converter=ints)
    nodes: Array = attrs.field(converter=ints)

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, request: int) -> Array:
        request = range(len(self))[request]  # as in a list: -1 is the last, and too far raises
        return self.nodes[self.start[request] : self.start[request + 1]]

    def __iter__(self) -> Iterator[Array]:
        return (self[request] for request in range(len(self)))

    def arcs(self, network: Network) -> tuple[Array, Array]:
        """Return one row per arc passed, in travel order: the request, and the arc."""
        steps = np.maximum(np.diff(self.start) - 1, 0)
        leaving = np.argsort(network.from_node, kind="stable")
        first = offsets(np.bincount(network.from_node, minlength=network.node_count))
        arcs = np.full(steps.sum(), -1)
        _find_arcs(self.start, self.nodes, (first, leaving, network.to_node[leaving]), arcs)
        return np.repeat(np.arange(len(self)), steps), arcs


@leaf_kernel
def _find_arcs(start: Array, nodes: Array, graph: tuple[Array, Array, Array], arcs: Array) -> None:
    """The arcs from node `u` are `leaving[first[u] : first[u + 1]]`, and lead to those `heads`.

    A kernel checks no bounds, so this one stays within its arrays whatever the paths hold.
    """
    (first, leaving, heads), row = graph, 0
    for request in range(len(start) - 1):
        path = nodes[start[request] : start[request + 1]]
        for step in range(min(len(path) - 1, len(arcs) - row)):
            if 0 <= path[step] < len(first) - 1:
                for place in range(first[path[step]], first[path[step] + 1]):
                    if heads[place] == path[step + 1]:
                        arcs[row] = leaving[place]
            row += 1
