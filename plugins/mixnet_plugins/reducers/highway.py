"""The paper's reduction of the street graph (section 4)."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.reducers.connect import connect
from mixnet_plugins.reducers.contract import contract
from mixnet_plugins.reducers.outposts import outposts
from mixnet_plugins.reducers.select import select


@attrs.frozen
class Highway(mixnet.GraphReducer):
    """Keep the streets that shortest paths use far from both of their ends."""

    name = "highway"
    neighbourhood: int = mixnet.option(
        100, "How many junctions count as near to one (the paper's H). More keeps less.", at_least=1
    )
    rounds: int = mixnet.option(
        1, "The most rounds of pruning. They stop before one that strands somebody.", at_least=1
    )

    def reduce(self, problem: mixnet.ReductionProblem) -> Array:
        """Prune once with everybody kept within reach, then again for as long as they stay so."""
        network = problem.network
        selected = self._select(problem, network.drivable)
        if not selected.any():
            return network.drivable
        nodes = network.nodes_of(selected)
        kept = selected | connect(network, np.union1d(nodes, outposts(problem, nodes)))
        for _ in range(1, self.rounds):
            selected = self._select(problem, kept)
            pruned = selected | connect(network, network.nodes_of(selected))
            if not 0 < pruned.sum() < kept.sum() or len(problem.stranded(network.nodes_of(pruned))):
                break
            kept = pruned
        return kept

    def _select(self, problem: mixnet.ReductionProblem, arcs: Array) -> Array:
        """Contract, select and unfold. Returns no arc where the graph is too small for highways."""
        chains = contract(problem.network, arcs)
        highways = np.zeros(len(chains), bool)
        shortest = chains.shortest()
        highways[shortest] = select(
            problem.network.node_count,
            chains.from_node[shortest],
            chains.to_node[shortest],
            chains.drive_s[shortest],
            self.neighbourhood,
        )
        if highways.any():
            highways |= chains.unremovable(problem.max_walk_s)
        return chains.unfold(highways)
