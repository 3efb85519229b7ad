"""The extra nodes that keep everybody within walking distance of the selected ones."""

import numpy as np

import mixnet
from mixnet.kernels import Array


def outposts(problem: mixnet.ReductionProblem, selected: Array) -> Array:
    """Return drivable nodes that, together with `selected`, strand nobody.

    The most remote stranded node comes first. It gets the node within its walk that is nearest to
    the selected ones, so that the street added for it is short.
    """
    network = problem.network
    walks = mixnet.Walks(network, problem.max_walk_s)
    _, remoteness_s = network.nearest_on_foot(selected)
    is_drivable = np.isin(np.arange(network.node_count), network.from_node[network.drivable])
    is_served = np.zeros(network.node_count, bool)
    stranded, chosen = problem.stranded(selected), []
    for node in stranded[np.argsort(-remoteness_s[stranded], kind="stable")]:
        if not is_served[node]:
            near, _ = walks.around(node)
            near = near[is_drivable[near]]
            chosen.append(near[remoteness_s[near].argmin()])
            is_served[walks.around(chosen[-1])[0]] = True
    return np.array(chosen, np.int64)
