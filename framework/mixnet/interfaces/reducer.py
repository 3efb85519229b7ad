"""Which streets vehicles may use."""

from abc import abstractmethod

import attrs
import numpy as np

from mixnet.interfaces.plugin import Plugin, blame, require
from mixnet.model.arrays import Array, bools
from mixnet.model.network import Network


def _to_the_millisecond(time_s: float) -> float:
    """Round as walking times are, so that a walk of exactly the limit is within it."""
    return round(float(time_s), 3)


@attrs.frozen(eq=False, kw_only=True)
class ReductionProblem:
    """The streets, and how far anybody may be left from those that are kept."""

    network: Network
    max_walk_s: float = attrs.field(converter=_to_the_millisecond)

    def stranded(self, nodes: Array) -> Array:
        """Return the nodes that could walk to a drivable street, but to none of `nodes`."""
        network = self.network
        _, before_s = network.nearest_on_foot(network.nodes_of(network.drivable))
        _, after_s = network.nearest_on_foot(nodes)
        return np.flatnonzero((before_s <= self.max_walk_s) & (after_s > self.max_walk_s))


class GraphReducer(Plugin):
    """Decides the streets that buses and on-demand vehicles may use."""

    kind = "reducer"

    @abstractmethod
    def reduce(self, problem: ReductionProblem) -> Array:
        """Return one boolean per arc: True for the arcs to keep.

        They must be among `network.drivable`, be strongly connected, and strand nobody.
        """


def ask_reducer(reducer: GraphReducer, problem: ReductionProblem) -> Array:
    """Return the reducer's answer, checked."""
    network = problem.network
    with blame(reducer):
        kept = np.asarray(reducer.reduce(problem))
        is_mask = kept.dtype == bool and kept.shape == (network.arc_count,)
        require(is_mask, f"expected one boolean for each of the {network.arc_count} arcs")
        require(kept.any(), "it kept no arc")
        require(network.drivable[kept].all(), "it kept arcs that are not in network.drivable")
        connected = np.array_equal(network.largest_strong_part(kept), kept)
        require(connected, "the kept arcs are not strongly connected")
        stranded = network.ids[problem.stranded(network.nodes_of(kept))]
        require(
            not len(stranded),
            f"{len(stranded)} nodes, such as {stranded[:3].tolist()}, are left beyond walking"
            " distance of the kept arcs",
        )
    return bools(kept)
