"""One line of the paper's Algorithm 1, drawn arc by arc: rows 8 to 22."""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.designers.passages import Passages


class _Extension(NamedTuple):
    """A candidate arc, with the rows of the passages that would be on board there."""

    arc: int
    weight: int
    on_board: Array


class GrowingLine:
    """A line that starts as the busiest arc, with all of that arc's riders on board."""

    def __init__(self, passages: Passages, network: mixnet.Network, first_arc: int) -> None:
        self._passages = passages
        self._network = network
        self._first_arc = first_arc
        self._arcs_covered = np.zeros(passages.request_count, np.int64)
        self.nodes = [int(network.from_node[first_arc]), int(network.to_node[first_arc])]
        self._cover(first_arc)

    def extend(self, max_load_drop: float, *, forward: bool) -> None:
        """Add the best arc at one end, until the load is too low or the line would meet itself.

        Going backward is going forward with every path and street reversed.
        """
        far_node = self._network.to_node if forward else self._network.from_node
        peak_load = self._passages.flow[self._first_arc]
        on_board = self._passages.on(self._first_arc)
        while best := self._best_extension(on_board, forward):
            node, load = int(far_node[best.arc]), len(self._passages.riders(best.on_board))
            if node in self.nodes or (peak_load - load) / peak_load >= max_load_drop:
                break
            self.nodes.insert(len(self.nodes) if forward else 0, node)
            self._cover(best.arc)
            on_board = best.on_board

    def _best_extension(self, on_board: Array, forward: bool) -> _Extension | None:
        """Return the candidate of most weight (of equals, the first), unless none has a rider."""
        passages, network = self._passages, self._network
        # `onward` is the next passage of each rider on board: the row after, or the row before.
        if forward:
            touches = network.from_node == self.nodes[-1]
            onward, begins = on_board[~passages.is_last[on_board]] + 1, passages.is_first
        else:
            touches = network.to_node == self.nodes[0]
            onward, begins = on_board[~passages.is_first[on_board]] - 1, passages.is_last
        candidates = [self._weigh(arc, onward, begins) for arc in np.flatnonzero(touches).tolist()]
        ridden = [candidate for candidate in candidates if candidate.weight]
        return max(ridden, key=lambda candidate: candidate.weight, default=None)

    def _weigh(self, arc: int, onward: Array, begins: Array) -> _Extension:
        """A rider who stays on board weighs (1 + arcs covered)², and one who sets out weighs 1."""
        rows = self._passages.on(arc)
        stays = np.zeros(len(rows), bool)
        stays[rows.searchsorted(self._passages.among(onward, arc))] = True
        on_board = rows[stays | begins[rows]]
        staying = self._passages.riders(rows[stays])
        setting_out = len(self._passages.riders(on_board)) - len(staying)
        weight = int(np.sum((1 + self._arcs_covered[staying]) ** 2)) + setting_out
        return _Extension(arc, weight, on_board)

    def _cover(self, arc: int) -> None:
        """Count, for each rider who passed this arc, one more arc of their path on the line."""
        self._arcs_covered[self._passages.riders(self._passages.on(arc))] += 1
