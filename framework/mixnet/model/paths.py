"""The streets that riders passed in the tracking run."""

from collections.abc import Iterator

import attrs
import numpy as np

from mixnet.model.arrays import Array, ints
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
        request = np.repeat(np.arange(len(self)), np.diff(self.start))
        same = request[:-1] == request[1:]
        return request[1:][same], network.arcs_between(self.nodes[:-1][same], self.nodes[1:][same])
