"""Drawing the nodes at which counted trips start and end."""

import attrs
import numpy as np
import pandas as pd

from mixnet.inputs.context import DemandContext
from mixnet.inputs.formats.counts.layout import Cells
from mixnet.inputs.formats.counts.places import Places
from mixnet.inputs.sieve import Sieve
from mixnet.model.arrays import Array


@attrs.frozen(eq=False, kw_only=True)
class Ends:
    """`place` has a row of origins and one of destinations, with a column per cell.

    Place `p` has `size[p]` usable nodes, which stand in `nodes` from `first[p]` on.
    """

    place: Array
    nodes: Array
    first: Array
    size: Array

    def draw(self, cell: Array, rng: np.random.Generator) -> Array:
        """Return rows of origins and destinations for trips of these cells. No trip stays put."""
        first, size = self.first[self.place[:, cell]], self.size[self.place[:, cell]]
        choice = rng.integers(size)
        for end in (1, 0):
            origin, destination = self.nodes[first + choice]
            again = (origin == destination) & (size[end] > 1)
            among = size[end, again]
            choice[end, again] = (choice[end, again] + rng.integers(1, among)) % among
        return self.nodes[first + choice]


def locate(cells: Cells, places: Places, context: DemandContext, sieve: Sieve) -> Ends:
    """Return the usable nodes of the cells' ends, and drop the cells that allow no trip."""
    codes, ids = pd.factorize(np.concatenate([cells.origin, cells.destination]))
    place, network = codes.reshape(2, -1), context.network
    _, walk_s = network.nearest_on_foot(network.nodes_of(network.drivable))
    listed = [np.unique(places.nodes.get(name, place[0, :0])) for name in ids]
    usable = [nodes[walk_s[nodes] <= context.max_walk_s] for nodes in listed]
    size = np.array([len(nodes) for nodes in usable])
    sieve.drop("no_origin", cells.origin == "")
    sieve.drop("no_destination", cells.destination == "")
    for reason, is_faulty in {
        f"unknown_{places.kind}": [name not in places.nodes for name in ids],
        "too_far": [len(nodes) == 0 for nodes in listed],
        "unreachable": size == 0,
    }.items():
        sieve.drop(reason, np.array(is_faulty)[place].any(axis=0))
    if places.kind == "stop":
        sieve.drop("same_stop", place[0] == place[1])
    only = np.array([nodes[0] if len(nodes) == 1 else -1 for nodes in usable])[place]
    sieve.drop("same_node", (only[0] == only[1]) & (only[0] >= 0))
    return Ends(place=place, nodes=np.concatenate(usable), first=np.cumsum(size) - size, size=size)
