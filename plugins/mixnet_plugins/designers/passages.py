"""The tracked paths, looked up by arc."""

import numpy as np

import mixnet
from mixnet.kernels import Array


class Passages:
    """One row for each time that a rider passed an arc, rider by rider in travel order.

    `request` names a row's rider, and `is_first` and `is_last` mark the ends of each path. `flow`
    counts the riders per arc. One who passed an arc twice, on a pooled detour, counts once.
    """

    def __init__(self, paths: mixnet.Paths, network: mixnet.Network) -> None:
        self.request, arc = paths.arcs(network)
        self.request_count = len(paths)
        self.is_first = np.diff(self.request, prepend=-1) != 0
        self.is_last = np.roll(self.is_first, -1)
        # The rows of arc `a` are `_by_arc[_start[a] : _start[a + 1]]`.
        self._by_arc = np.argsort(arc, kind="stable")
        self._start = np.append(0, np.cumsum(np.bincount(arc, minlength=network.arc_count)))
        self._is_kept = np.ones(len(paths), bool)

        rider, arc = self.request[self._by_arc], arc[self._by_arc]
        is_first_pass = (np.diff(rider, prepend=-1) != 0) | (np.diff(arc, prepend=-1) != 0)
        self._counted_rider, self._counted_arc = rider[is_first_pass], arc[is_first_pass]
        self.flow = np.bincount(self._counted_arc, minlength=network.arc_count)

    def on(self, arc: int) -> Array:
        """Return the rows of an arc, in order."""
        rows = self._by_arc[self._start[arc] : self._start[arc + 1]]
        return rows[self._is_kept[self.request[rows]]]

    def riders(self, rows: Array) -> Array:
        """Return the riders of some rows, which must be in order, each rider once."""
        request = self.request[rows]
        return np.concatenate([request[:1], request[1:][request[1:] != request[:-1]]])

    def keep(self, requests: Array) -> None:
        """Forget the paths of everybody but `requests`, a mask, and lower `flow` to match."""
        leaves = self._is_kept & ~requests
        arcs = self._counted_arc[leaves[self._counted_rider]]
        self.flow -= np.bincount(arcs, minlength=len(self.flow))
        self._is_kept &= requests
