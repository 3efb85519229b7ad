"""Trips as any format gives them, and their placing on a network."""

import logging
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from scipy.spatial import KDTree

from mixnet.errors import InputError
from mixnet.inputs.sieve import Sieve
from mixnet.inputs.times import DAY_S
from mixnet.model.arrays import Array
from mixnet.model.demand import Demand
from mixnet.model.network import Network
from mixnet.model.plane import to_metres

_log = logging.getLogger(__name__)

_SUSPICIOUS_GAP_DAYS = 7
_FIXES = {
    "bad_time": "Write times as seconds, as 08:30:00 or as 2024-01-31 08:30:00.",
    "bad_coordinates": "Give both ends of each trip their two coordinates.",
    "unknown_node": "Spell the nodes as the network does, leading zeros included.",
    "too_far": "Check that the trips lie in this city, that their coordinates are not swapped"
    " and that network.crs is right, or raise demand.max_snap_m.",
    "unreachable": "Use nodes that vehicles can reach and leave, or raise limits.max_walk_min.",
    "same_node": "Each trip must end at another node than it starts at.",
}


@attrs.frozen(eq=False, kw_only=True)
class Points:
    """Places in the system `crs`, NaN where unknown."""

    x: Array
    y: Array
    crs: str | None


@attrs.frozen(eq=False, kw_only=True)
class Trips:
    """Every trip in `files`, the unusable ones included.

    The ends are points, or positions of nodes with -1 for an unknown one. `time_s` is NaN where
    unknown. It counts from 1970 if the trips are `dated`, and from midnight otherwise.
    """

    files: tuple[Path, ...]
    ids: Array
    origin: Points | Array
    destination: Points | Array
    time_s: Array
    dated: bool


def build_demand(
    trips: Trips, network: Network, *, max_snap_m: float, max_walk_s: float
) -> tuple[Demand, dict[str, Any]]:
    """Return the usable trips in order of time, and the report that accounts for all of them."""
    sieve = Sieve(len(trips.ids))
    sieve.drop("bad_time", np.isnan(trips.time_s))
    if isinstance(trips.origin, Points) and isinstance(trips.destination, Points):
        origin, destination = _snap((trips.origin, trips.destination), network, max_snap_m, sieve)
    else:
        origin, destination = ends = np.array([trips.origin, trips.destination])
        _check_nodes(ends, network, max_walk_s, sieve)
    sieve.drop("same_node", origin == destination)
    if not sieve.kept.any():
        raise _nothing_usable(trips, sieve.dropped)
    rows = np.flatnonzero(sieve.kept)
    rows = rows[np.argsort(trips.time_s[rows], kind="stable")]
    midnight_s = trips.time_s[rows[0]] // DAY_S * DAY_S if trips.dated else 0
    demand = Demand(
        ids=trips.ids[rows],
        origin=origin[rows],
        destination=destination[rows],
        time_s=trips.time_s[rows] - midnight_s,
    )
    _warn_of_stray_dates(demand, trips.files[0])
    return demand, describe_demand(demand, sieve.dropped)


def describe_demand(demand: Demand, dropped: dict[str, int]) -> dict[str, Any]:
    """Return the report on a demand."""
    return {"read": len(demand) + sum(dropped.values()), "used": len(demand), "dropped": dropped}


def _snap(ends: tuple[Points, Points], network: Network, max_snap_m: float, sieve: Sieve) -> Array:
    """Return the nearest drivable nodes, in one row for origins and one for destinations."""
    xy_m = np.array([_on_plane_of(network, points) for points in ends])
    known = np.isfinite(xy_m).all(axis=(0, 2))
    sieve.drop("bad_coordinates", ~known)
    nodes = network.nodes_of(network.drivable)
    # The bound spares the search for far points. It is exclusive, so it gets a margin.
    distance_m, nearest = KDTree(network.xy_m[nodes]).query(
        np.where(known[:, None], xy_m, 0), distance_upper_bound=max_snap_m + 1e-3
    )
    sieve.drop("too_far", np.isinf(distance_m).any(axis=0))
    return np.append(nodes, -1)[nearest]


def _on_plane_of(network: Network, points: Points) -> Array:
    x, y = points.x, points.y
    if points.crs and network.crs and points.crs != network.crs:
        from pyproj import Transformer

        x, y = Transformer.from_crs(points.crs, network.crs, always_xy=True).transform(x, y)
    return to_metres(x, y, network.crs, like=(network.x, network.y))


def _check_nodes(ends: Array, network: Network, max_walk_s: float, sieve: Sieve) -> None:
    _, walk_s = network.nearest_on_foot(network.nodes_of(network.drivable))
    sieve.drop("unknown_node", ends.min(axis=0) < 0)
    sieve.drop("unreachable", walk_s[ends].max(axis=0) > max_walk_s)


def _warn_of_stray_dates(demand: Demand, path: Path) -> None:
    """A single wrong date, which taxi records often hold, would stretch a run over years."""
    gap_days = np.diff(demand.time_s) / DAY_S
    if np.any(gap_days > _SUSPICIOUS_GAP_DAYS):
        at = int(gap_days.argmax())
        _log.warning(
            "%s: %s days pass between the trips '%s' and '%s'. If a date is wrong, remove its row.",
            path,
            f"{gap_days[at]:,.0f}",
            *demand.ids[at : at + 2],
        )


def _nothing_usable(trips: Trips, dropped: dict[str, int]) -> InputError:
    counts = ", ".join(f"{reason}: {count:,}" for reason, count in dropped.items())
    fix = _FIXES[max(dropped, key=lambda reason: dropped[reason])]
    return InputError(f"{trips.files[0]}: no trip is usable ({counts}). {fix}")
