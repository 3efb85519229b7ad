"""Kernels that move vehicles along their plans and log where they were."""

from typing import NamedTuple

import numpy as np

from mixnet.jit import int64, kernel, leaf_kernel
from mixnet.model.arrays import Array
from mixnet.model.fleet import Fleet
from mixnet.routing.drive_times import DriveTimes, drive_s
from mixnet.routing.graph import Graph
from mixnet.routing.roads import next_hop

VISIT = np.dtype(
    [
        ("vehicle", np.int64),
        ("node", np.int64),
        ("arrive_s", np.float64),
        ("depart_s", np.float64),
        ("rider", np.int64),  # -1 where nobody boards or alights
        ("change", np.int64),
    ]
)
"""A vehicle at a node. From one visit to the next it drives a shortest path."""


class Streets(NamedTuple):
    """What a kernel needs to drive."""

    times: DriveTimes
    graph: Graph


@kernel
def advance(fleet: Fleet, heading: Array, streets: Streets, dwell_s: float, now_s: float) -> Array:
    """Move the first `len(heading)` vehicles on to `now_s`, and return the visits made.

    A vehicle without stops drives to `heading[v]`, unless that is -1.
    """
    log = np.empty(fleet.stop_count.sum() + len(heading), VISIT)
    size = int64(0)
    for v in range(len(heading)):
        size = _make_stops(fleet, v, streets.times, dwell_s, now_s, log, size)
        target = fleet.stops[v, 0].node if fleet.stop_count[v] else heading[v]
        while target >= 0 and fleet.node[v] != target and fleet.free_s[v] < now_s:
            fleet.node[v], hop_s = next_hop(streets.times, streets.graph, fleet.node[v], target)
            fleet.free_s[v] += hop_s
        if fleet.node[v] == target and fleet.free_s[v] <= now_s:
            _write(log[size], v, target, fleet.free_s[v], fleet.free_s[v], -1, 0)
            size, heading[v] = size + 1, -1
        fleet.free_s[v] = max(fleet.free_s[v], now_s)
    return log[:size].copy()


@kernel
def adopt(
    fleet: Fleet, heading: Array, count: int, vehicle: Array, stops: Array
) -> tuple[int, Array]:
    """Give vehicles new plans. Potential ones move up to follow the `count` that are in service.

    The rows are sorted by vehicle. Return the new count, and the visits at which plans changed.
    """
    changed, nowhere = np.empty(len(vehicle), np.int64), np.empty(len(vehicle), np.int64)
    size, v, first_potential = 0, -1, count
    for row in range(len(vehicle)):
        if not row or vehicle[row] != vehicle[row - 1]:
            v = vehicle[row]
            if v >= first_potential:
                fleet.node[count] = fleet.node[v]
                v, count = count, count + 1
            changed[size], nowhere[size], fleet.stop_count[v] = v, -1, 0
            size += 1
        fleet.stops[v, fleet.stop_count[v]] = stops[row]
        fleet.stop_count[v] += 1
    return count, turn(fleet, heading, changed[:size], nowhere[:size])


@kernel
def turn(fleet: Fleet, heading: Array, vehicles: Array, targets: Array) -> Array:
    """Set where vehicles head for without stops, and return the visits at which they turn."""
    log = np.empty(len(vehicles), VISIT)
    for row, v in enumerate(vehicles):
        heading[v] = targets[row]
        _write(log[row], v, fleet.node[v], fleet.free_s[v], fleet.free_s[v], -1, 0)
    return log


@leaf_kernel
def _make_stops(
    fleet: Fleet, v: int, times: DriveTimes, dwell_s: float, now_s: float, log: Array, size: int
) -> int:
    """Make the stops that begin by `now_s`, and return the log's new size."""
    done = 0
    while done < fleet.stop_count[v]:
        stop = fleet.stops[v, done]
        arrive_s = fleet.free_s[v] + drive_s(times, fleet.node[v], np.int64(stop.node).item())
        if max(arrive_s, stop.ready_s) > now_s:
            break
        fleet.node[v], fleet.free_s[v] = stop.node, max(arrive_s, stop.ready_s) + dwell_s
        _write(log[size + done], v, stop.node, arrive_s, fleet.free_s[v], stop.rider, stop.change)
        done += 1
    if done:
        fleet.stop_count[v] -= done
        for place in range(fleet.stop_count[v]):
            fleet.stops[v, place] = fleet.stops[v, place + done]
    return size + done


@leaf_kernel
def _write(
    visit: Array, v: int, node: int, arrive_s: float, depart_s: float, rider: int, change: int
) -> None:
    visit["vehicle"], visit["node"] = v, node
    visit["arrive_s"], visit["depart_s"] = arrive_s, depart_s
    visit["rider"], visit["change"] = rider, change
