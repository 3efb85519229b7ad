"""Contract and Unfold: between streets, and the chains that they form from junction to junction."""

import attrs
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

import mixnet
from mixnet.kernels import Array


@attrs.frozen(eq=False, kw_only=True)
class Chains:
    """The paper's lines, one per direction. An arc between two junctions is a chain by itself.

    `of_arc` holds the chain of each arc of the network, or -1.
    """

    network: mixnet.Network
    of_arc: Array
    from_node: Array
    to_node: Array
    drive_s: Array

    def __len__(self) -> int:
        return len(self.from_node)

    def shortest(self) -> Array:
        """Return the quickest chain from each junction to each other that it has chains to."""
        order = np.argsort(self.drive_s, kind="stable")
        order = order[self.from_node[order] != self.to_node[order]]
        pair = self.from_node[order] * self.network.node_count + self.to_node[order]
        return order[np.unique(pair, return_index=True)[1]]

    def unremovable(self, max_walk_s: float) -> Array:
        """Return, per chain, whether a node on it is beyond walking distance of every junction."""
        _, walk_s = self.network.nearest_on_foot(np.unique(self.from_node))
        is_remote = walk_s[self.network.to_node] > max_walk_s
        return np.isin(np.arange(len(self)), self.of_arc[is_remote])

    def unfold(self, chains: Array) -> Array:
        """Return a mask of the network's arcs that make up `chains` (a mask)."""
        return (self.of_arc >= 0) & chains[self.of_arc]


def contract(network: mixnet.Network, arcs: Array) -> Chains:
    """Return the chains that `arcs` (a mask, strongly connected) form."""
    tail, head = network.from_node[arcs], network.to_node[arcs]
    is_junction = _junctions(network.node_count, tail, head)
    count, chain = _link(tail, head, is_junction)
    of_arc = np.full(network.arc_count, -1)
    of_arc[arcs] = chain
    from_node, to_node = np.empty(count, np.int64), np.empty(count, np.int64)
    from_node[chain[is_junction[tail]]] = tail[is_junction[tail]]
    to_node[chain[is_junction[head]]] = head[is_junction[head]]
    drive_s = np.round(np.bincount(chain, network.drive_s[arcs]), 3)
    return Chains(
        network=network, of_arc=of_arc, from_node=from_node, to_node=to_node, drive_s=drive_s
    )


def _junctions(node_count: int, tail: Array, head: Array) -> Array:
    """Mark all nodes but those in the middle of a one-way or of a two-way street."""
    leaving, entering = (np.bincount(end, minlength=node_count) for end in (tail, head))
    pairs = np.unique(np.concatenate([tail * node_count + head, head * node_count + tail]))
    neighbours = np.bincount(pairs // node_count, minlength=node_count)
    is_junction = (neighbours != 2) | (leaving != entering)
    if not is_junction[tail].any():  # a ring has to start somewhere
        is_junction[tail.min()] = True
    return is_junction


def _link(tail: Array, head: Array, is_junction: Array) -> tuple[int, Array]:
    """Join each arc to the one that leads on from it. Returns how many chains, and each arc's."""
    by_tail = np.argsort(tail, kind="stable")
    unfinished = np.flatnonzero(~is_junction[head])
    place = np.searchsorted(tail[by_tail], head[unfinished])
    turns_back = head[by_tail[place]] == tail[unfinished]
    ends = unfinished.astype(np.int32), by_tail[place + turns_back].astype(np.int32)
    links = csr_array((np.ones(len(unfinished)), ends), shape=(len(tail), len(tail)))
    return connected_components(links, directed=False)
