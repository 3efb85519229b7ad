"""The tracked paths, looked up by arc."""

import numpy as np

import mixnet
from mixnet.kernels import Array, kernel, leaf_kernel


class Passages:
    """One row for each time that a rider passed an arc, rider by rider in travel order.

    `request` names a row's rider, and `is_first` and `is_last` mark the ends of each path. `flow`
    counts the riders per arc. One who passed an arc twice, on a pooled detour, counts once.
    """

    def __init__(self, paths: mixnet.Paths, network: mixnet.Network) -> None:
        # A large city has 100 million rows, so they have 32 bits and are sorted without copies.
        self.request, self._arc = (rows.astype(np.uint32) for rows in paths.arcs(network))
        self.request_count = len(paths)
        self.is_first = np.ones(len(self.request), bool)
        self.is_first[1:] = self.request[1:] != self.request[:-1]
        self.is_last = np.roll(self.is_first, -1)
        # The rows of arc `a` are `_by_arc[_start[a] : _start[a + 1]]`.
        self._start = np.append(0, np.bincount(self._arc, minlength=network.arc_count).cumsum())
        self._by_arc = np.empty(len(self._arc), np.uint32)
        _sort_by_arc(self._arc, self._start.copy(), self._by_arc)
        self._is_kept = np.ones(len(paths), bool)
        self.flow = np.zeros(network.arc_count, np.int64)
        _add_flow(self.request, self._arc, self._is_kept, 1, self.flow)

    def on(self, arc: int) -> Array:
        """Return the rows of an arc, in order."""
        rows = self._by_arc[self._start[arc] : self._start[arc + 1]].astype(np.int64)
        return rows[self._is_kept[self.request[rows]]]

    def among(self, rows: Array, arc: int) -> Array:
        """Return those of some rows that are on an arc."""
        return rows[self._arc[rows] == arc]

    def riders(self, rows: Array) -> Array:
        """Return the riders of some rows, which must be in order, each rider once."""
        request = self.request[rows]
        return np.concatenate([request[:1], request[1:][request[1:] != request[:-1]]])

    def keep(self, requests: Array) -> None:
        """Forget the paths of everybody but `requests`, a mask, and lower `flow` to match."""
        _add_flow(self.request, self._arc, self._is_kept & ~requests, -1, self.flow)
        self._is_kept &= requests


@leaf_kernel
def _sort_by_arc(arcs: Array, next_place: Array, by_arc: Array) -> None:
    for row, arc in enumerate(arcs):
        by_arc[next_place[arc]] = row
        next_place[arc] += 1


@kernel
def _add_flow(riders: Array, arcs: Array, counts: Array, sign: int, flow: Array) -> None:
    """Add `sign` to each arc, once for each rider who passed it and `counts`."""
    last_rider = np.full(len(flow), -1)
    for row, rider in enumerate(riders):
        if counts[rider] and last_rider[arcs[row]] != rider:
            last_rider[arcs[row]] = rider
            flow[arcs[row]] += sign
