"""The streets that riders passed in the tracking run."""

from collections.abc import Iterator

import attrs
import numpy as np

from mixnet.model.arrays import Array, ints
from mixnet.model.network import Network

_NODES_AT_ONCE = 1 << 20
"""A million paths hold 600 MB of nodes, and to find all their arcs at once takes 4 GB."""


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
        sizes = np.diff(self.start)
        arcs, filled = np.empty(len(self.nodes) - np.count_nonzero(sizes), np.int64), 0
        goes_on = np.ones(len(self.nodes), bool)
        goes_on[self.start[1:][sizes > 0] - 1] = False
        for first in range(0, len(self.nodes), _NODES_AT_ONCE):
            rows = first + np.flatnonzero(goes_on[first : first + _NODES_AT_ONCE])
            found = network.arcs_between(self.nodes[rows], self.nodes[rows + 1])
            arcs[filled : filled + len(rows)] = found
            filled += len(rows)
        return np.repeat(np.arange(len(self)), np.maximum(sizes - 1, 0)), arcs
