"""Streets as any format gives them, and their mending into a network."""

from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.settings import NetworkSettings
from mixnet.inputs.sieve import Sieve
from mixnet.model.arrays import Array
from mixnet.model.network import Network

KMH_PER_M_S = 3.6


@attrs.frozen(eq=False, kw_only=True)
class Streets:
    """Nodes and directed edges as read from `files`, loops and parallel edges included.

    Edges refer to nodes by position. `drive_s` is NaN on a footway, and `road_class` empty where
    unknown. `mended` counts, by reason, what the reader had to fill in.
    """

    files: tuple[Path, ...]
    ids: Array
    x: Array
    y: Array
    crs: str | None
    from_node: Array
    to_node: Array
    length_m: Array
    drive_s: Array
    road_class: Array
    mended: dict[str, int]


def build_network(streets: Streets, settings: NetworkSettings) -> tuple[Network, dict[str, Any]]:
    """Return the network at the scenario's speeds, and the report on it."""
    sieve = Sieve(len(streets.from_node))
    sieve.drop("loop", streets.from_node == streets.to_node)
    sieve.drop("parallel_edge", ~_fastest_of_parallels(streets))
    drive_s, length_m = streets.drive_s[sieve.kept], streets.length_m[sieve.kept]
    network = Network(
        ids=streets.ids,
        x=streets.x,
        y=streets.y,
        crs=streets.crs,
        from_node=streets.from_node[sieve.kept],
        to_node=streets.to_node[sieve.kept],
        drive_s=drive_s * settings.drive_time_factor,
        walk_s=length_m / settings.walk_speed_kmh * KMH_PER_M_S,
        road_class=streets.road_class[sieve.kept],
    )
    if not network.drivable.any():
        raise InputError(
            f"{streets.files[0]}: no vehicle can drive anywhere and back. Edges go one way, so"
            " list a two-way street in both directions, or add a column 'oneway' that says no."
        )
    zeros = {"zero_time": int(np.sum(drive_s == 0)), "zero_length": int(np.sum(length_m == 0))}
    mended = {reason: count for reason, count in (streets.mended | zeros).items() if count}
    return network, describe_network(network, settings, mended, sieve.dropped)


def describe_network(
    network: Network, settings: NetworkSettings, mended: dict[str, int], dropped: dict[str, int]
) -> dict[str, Any]:
    """Return the report on a network. Its mean speed is all length over all driving time."""
    streets = ~np.isnan(network.drive_s)
    times_faster = network.walk_s[streets].sum() / network.drive_s[streets].sum()
    return {
        "nodes": network.node_count,
        "arcs": network.arc_count,
        "drivable_nodes": len(network.nodes_of(network.drivable)),
        "mean_speed_kmh": round(float(times_faster * settings.walk_speed_kmh), 2),
        "crs": network.crs,
        "mended": mended,
        "dropped": dropped,
    }


def _fastest_of_parallels(streets: Streets) -> Array:
    pairs = streets.from_node * len(streets.ids) + streets.to_node
    order = np.lexsort((streets.length_m, streets.drive_s))
    _, first = np.unique(pairs[order], return_index=True)
    fastest = np.zeros(len(pairs), bool)
    fastest[order[first]] = True
    return fastest
