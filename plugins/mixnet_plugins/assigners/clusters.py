"""A large fleet in clusters of nearby vehicles, so that far ones are passed over at a glance.

The drive from a cluster's centre to a node bounds those of all its members, from above and below.
The bounds hold however the clusters are drawn, so they save time and change no result.
"""

from itertools import pairwise
from math import isqrt
from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, DriveTimes, Fleet, drives_from, drives_to, kernel
from mixnet_plugins.assigners.nearby import KINDS, MARGIN_S, ByKind, least_ms, sorted_by_kind

_CLUSTER_SIZE = 32
"""Larger clusters have looser bounds, and smaller ones have more centres to read."""

_LEAST_FLEET_PER_NEARBY, _LEAST_REQUESTS = 16, 128
"""With fewer vehicles for each that is wanted, or fewer requests, it is as quick to read all."""


class Clusters(NamedTuple):
    """Cluster `c` is `start[c] : start[c + 1]` of the `fleet`. Each kind's begin at `first`.

    If the drive from the `centre` to a node takes `t`, no member is there before `earliest_s + t`,
    and all are by `latest_s + t`.
    """

    fleet: ByKind
    start: Array
    first: Array
    centre: Array
    earliest_s: Array
    latest_s: Array


def clusters_of(times: DriveTimes, fleet: Fleet, active_count: int, most: int) -> Clusters | None:
    """Return the fleet in clusters, or None where that would not pay."""
    request_count = len(fleet.node) - active_count
    if active_count < _LEAST_FLEET_PER_NEARBY * most or request_count < _LEAST_REQUESTS:
        return None
    kinds = sorted_by_kind(fleet, active_count)
    places, spans = _places(times, kinds.node), list(pairwise(kinds.start))
    order = np.concatenate([first + _in_strips(places[:, first:after]) for first, after in spans])
    start = np.concatenate([*(np.arange(*span, _CLUSTER_SIZE) for span in spans), [len(order)]])
    lined_up = kinds._replace(
        vehicle=kinds.vehicle[order], node=kinds.node[order], free_s=kinds.free_s[order]
    )
    centre = lined_up.node[_middlemost(places[:, order], start)]
    bounds_s = _bounds_s(times, lined_up, start, centre)
    return Clusters(lined_up, start, start.searchsorted(kinds.start), centre, *bounds_s)


def _places(times: DriveTimes, nodes: Array) -> Array:
    """Return two rows that serve as coordinates: how much nearer to one end than to the other."""

    def to_farthest(away_s: Array) -> Array:
        found_s = np.empty(len(nodes))
        drives_to(times, nodes, nodes[away_s.argmax()], found_s)
        return found_s

    west_s = to_farthest(to_farthest(np.zeros(1)))
    east_s = to_farthest(west_s)
    north_s = to_farthest(np.minimum(west_s, east_s))
    return np.array([west_s - east_s, north_s - to_farthest(north_s)])


def _in_strips(places: Array) -> Array:
    """Return an order that walks along one strip after another, each about a cluster wide."""
    across, along = places
    per_strip = _CLUSTER_SIZE * (isqrt(len(across) // _CLUSTER_SIZE) + 1)
    order = across.argsort()
    return order[np.lexsort((along[order], np.arange(len(order)) // per_strip))]


def _middlemost(places: Array, start: Array) -> Array:
    """Return the member of each cluster that is nearest to the cluster's mean place."""
    members = np.minimum(start[:-1, None] + np.arange(_CLUSTER_SIZE), start[1:, None] - 1)
    own = places[:, members]
    off_centre = np.square(own - own.mean(axis=2, keepdims=True)).sum(axis=0)
    return start[:-1] + off_centre.argmin(axis=1)


@kernel
def _bounds_s(times: DriveTimes, fleet: ByKind, start: Array, centre: Array) -> tuple[Array, Array]:
    earliest_s, latest_s = np.full(len(centre), np.inf), np.full(len(centre), -np.inf)
    out_s, back_s = np.empty(_CLUSTER_SIZE), np.empty(_CLUSTER_SIZE)
    for cluster, node in enumerate(centre):
        own = slice(start[cluster], start[cluster + 1])
        drives_from(times, node, fleet.node[own], out_s)
        drives_to(times, fleet.node[own], node, back_s)
        for member, free_s in enumerate(fleet.free_s[own]):
            earliest_s[cluster] = min(earliest_s[cluster], free_s - out_s[member])
            latest_s[cluster] = max(latest_s[cluster], free_s + back_s[member])
    return earliest_s, latest_s


@kernel
def contenders(
    times: DriveTimes, clusters: Clusters, node: int, by_s: float, most: int, room: ByKind
) -> ByKind:
    """Return, in `room`, a part of the fleet that holds all whom `mark_nearby` would mark."""
    fleet, count = clusters.fleet, 0
    drive_s, sure_s = np.empty(len(clusters.centre)), np.empty(len(clusters.centre))
    drives_to(times, clusters.centre, node, drive_s)
    for cluster in range(len(sure_s)):
        sure_s[cluster] = by_s - drive_s[cluster] - clusters.latest_s[cluster]
    enough = most // _CLUSTER_SIZE + 2  # rounded up, and one of them may not be full
    for kind in range(KINDS):
        first, after = clusters.first[kind], clusters.first[kind + 1]
        needed_s = least_ms(sure_s[first:after], enough, room.queue) / 1000 - 2 * MARGIN_S
        for cluster in range(first, after):
            if by_s - drive_s[cluster] - clusters.earliest_s[cluster] >= needed_s:
                for place in range(clusters.start[cluster], clusters.start[cluster + 1]):
                    room.vehicle[count], room.node[count] = fleet.vehicle[place], fleet.node[place]
                    room.free_s[count] = fleet.free_s[place]
                    count += 1
        room.start[kind + 1] = count
    vehicle, nodes, free_s = room.vehicle[:count], room.node[:count], room.free_s[:count]
    return ByKind(room.start, vehicle, nodes, free_s, room.spare_s[:count], room.queue)
