"""How long it takes to get to the stops of a route, and away from them."""

import numpy as np
from scipy.sparse import csc_array

import mixnet
from mixnet.kernels import Array


class Stops:
    """The `nodes` at which a route is open. Tables have a row per door and a column per stop.

    The route is open at `positions`, and `column` gives the stop at each of those.
    """

    def __init__(self, problem: mixnet.ResidualProblem, route: mixnet.Route) -> None:
        self._roads = problem.roads
        self.positions = np.flatnonzero(route.is_open)
        self.nodes, self.column = np.unique(route.nodes[self.positions], return_inverse=True)

        reach = problem.walks.reach(self.nodes)
        sizes = reach.stop[self.nodes] - reach.start[self.nodes]
        start = np.append(0, np.cumsum(sizes))
        places = np.arange(start[-1]) + np.repeat(reach.start[self.nodes] - start[:-1], sizes)
        shape = problem.network.node_count, len(self.nodes)
        self._walks = csc_array((reach.walk_s[places], reach.node[places], start), shape).tocsr()

    def in_reach(self, doors: Array) -> Array:
        """Return, per door, whether any stop is within walking distance."""
        return self._walks.indptr[doors + 1] > self._walks.indptr[doors]

    def on_foot_s(self, doors: Array) -> Array:
        """Return the table of walking times, infinite where it is too far."""
        walks = self._walks[doors].tocoo()
        table = np.full(walks.shape, np.inf, np.float32)
        table[walks.row, walks.col] = walks.data
        return table

    def on_demand_s(self, doors: Array, weight: float, *, to_stop: bool) -> Array:
        """Return the table of weighted driving times, plus the walk between door and road.

        It is infinite where no vehicle is called: for a stop in reach, or with nowhere to drive.
        """
        kerbs = self._roads.nearest[doors]
        if to_stop:
            table = self._roads.drive_matrix(kerbs, self.nodes)
        else:
            table = np.ascontiguousarray(self._roads.drive_matrix(self.nodes, kerbs).T)
        table[table == 0] = np.inf
        table *= weight
        table += self._roads.nearest_walk_s[doors, None].astype(np.float32)
        walks = self._walks[doors].tocoo()
        table[walks.row, walks.col] = np.inf
        return table
