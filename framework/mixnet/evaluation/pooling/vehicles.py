"""The on-demand fleet while it runs."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from mixnet.evaluation.pooling.driving import VISIT, Streets, advance
from mixnet.model.arrays import Array
from mixnet.model.fleet import STOP, Fleet
from mixnet.routing.roads import Roads


class Vehicles:
    """The state of every activated vehicle, and the log of their visits."""

    def __init__(self, roads: Roads, dwell_s: float) -> None:
        self.count = 0
        self._roads, self._dwell_s = roads, float(dwell_s)
        self._streets = Streets(roads.times, roads.graph)
        no_ints = np.zeros(0, np.int64)
        self._fleet = Fleet(no_ints, np.zeros(0), no_ints, np.zeros((0, 2), STOP))
        self._heading = no_ints
        self._log = [np.zeros(0, VISIT)]

    def advance(self, now_s: float) -> Array:
        """Drive on until `now_s`, and return the visits made."""
        heading = self._heading[: self.count]
        self._log.append(advance(self._fleet, heading, self._streets, self._dwell_s, now_s))
        return self._log[-1]

    def with_potential(self, nodes: Array, now_s: float) -> Fleet:
        """Return a read-only copy of the fleet, followed by a potential vehicle at each node."""
        size, fleet = self.count + len(nodes), self._fleet
        if size > len(fleet.node):
            fleet = self._resize(2 * size, fleet.stops.shape[1])
        potential = slice(self.count, size)
        fleet.node[potential], fleet.free_s[potential] = nodes, now_s
        copy = Fleet(*(column.take(np.arange(size), axis=0) for column in fleet))
        for column in copy:
            column.flags.writeable = False
        return copy

    def adopt(self, vehicle: Array, stops: Array) -> Array:
        """Give vehicles new plans, and return the nodes at which potential ones were activated.

        The rows are sorted by vehicle.
        """
        counts = np.bincount(vehicle)
        changed = counts.nonzero()[0]
        counts, first = counts[changed], vehicle.searchsorted(changed)
        if counts.max() > self._fleet.stops.shape[1]:
            self._resize(len(self._fleet.node), counts.max() + 2)
        fleet, is_new = self._fleet, changed >= self.count
        activated_at = fleet.node[changed[is_new]]
        changed[is_new] = self.count + np.arange(len(activated_at))
        fleet.node[changed[is_new]] = activated_at
        self.count += len(activated_at)
        place = np.arange(len(stops)) - np.repeat(first, counts)
        fleet.stops[np.repeat(changed, counts), place] = stops
        fleet.stop_count[changed] = counts
        self._turn(changed, -1)
        return activated_at

    def rebalance(self, nodes: Array) -> None:
        """Send one idle vehicle towards each node, at the least driving time in all."""
        idle = np.flatnonzero(self._fleet.stop_count[: self.count] == 0)
        if len(idle) and len(nodes):
            drive_s = self._roads.drive_matrix(self._fleet.node[idle], nodes)
            rows, columns = linear_sum_assignment(drive_s)
            self._turn(idle[rows], nodes[columns])

    def finish(self) -> Array:
        """Drive every plan to its end, and return all visits, vehicle by vehicle."""
        self.advance(np.inf)
        visits = np.concatenate(self._log)
        return visits[np.argsort(visits["vehicle"], kind="stable")]

    def _turn(self, vehicles: Array, heading: Array | int) -> None:
        """Log where vehicles change their plan."""
        self._heading[vehicles] = heading
        visits = np.zeros(len(vehicles), VISIT)
        visits["vehicle"], visits["node"], visits["rider"] = (
            vehicles,
            self._fleet.node[vehicles],
            -1,
        )
        visits["arrive_s"] = visits["depart_s"] = self._fleet.free_s[vehicles]
        self._log.append(visits)

    def _resize(self, size: int, width: int) -> Fleet:
        old = self._fleet
        stops = np.zeros((size, width), STOP)
        stops[: len(old.node), : old.stops.shape[1]] = old.stops
        extra = (0, size - len(old.node))
        self._fleet = Fleet(*(np.pad(column, extra) for column in old[:3]), stops)  # type: ignore[call-arg]
        self._heading = np.pad(self._heading, extra)
        return self._fleet
