"""Streets as the tables describe them, and their mending into a network."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.columns.units import KMH_PER_M_S
from mixnet.inputs.crs import to_degrees
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.row_filter import RowFilter
from mixnet.model.arrays import Array
from mixnet.model.network import Network

LINK = "link "
"""Starts the name of a zone that is the node of a link, which only some trip files refer to."""


@attrs.frozen(eq=False, kw_only=True)
class Streets:
    """Nodes and directed edges, loops and parallel edges included.

    Edges refer to nodes by position. `drive_s` is NaN on a footway. `road_class`, `bends` and
    `arc_ids` are as in Network. `zones` gives, per zone of the files, the nodes where trips start.
    """

    ids: Array
    x: Array
    y: Array
    crs: str | None
    from_node: Array
    to_node: Array
    length_m: Array
    drive_s: Array
    bars_walkers: Array
    road_class: Array
    bends: Array
    arc_ids: Array
    account: Account
    zones: Mapping[str, Array] = attrs.Factory(dict)

    def taken(self, forth: Array, back: Array) -> "Streets":
        """Return the edges `forth` as they are, and then the edges `back` turned round."""
        rows = np.append(forth, back)
        bends_back = [",".join(bends.split(",")[::-1]) for bends in self.bends[back]]
        alike = ("length_m", "drive_s", "bars_walkers", "road_class", "arc_ids")
        return attrs.evolve(
            self,
            from_node=np.append(self.from_node[forth], self.to_node[back]),
            to_node=np.append(self.to_node[forth], self.from_node[back]),
            bends=np.append(self.bends[forth], np.array(bends_back, object)),
            **{name: getattr(self, name)[rows] for name in alike},
        )


def build_network(streets: Streets, settings: NetworkSettings) -> tuple[Network, dict[str, Array]]:
    """Return the network at the scenario's speeds, and its zones. Adds to `streets.account`."""
    tail, head, account = streets.from_node, streets.to_node, streets.account
    inside = _inside(streets, settings)
    is_fastest, shortest_m = _among_parallels(streets)
    row_filter = RowFilter(len(tail))
    row_filter.drop("outside_bbox", ~(inside[tail] & inside[head]))
    row_filter.drop("loop", tail == head)
    row_filter.drop("parallel_edge", ~is_fastest)
    for reason, rows in row_filter.rows.items():
        account.drop(reason, streets.ids[tail[rows]] + " -> " + streets.ids[head[rows]])
    kept, position = row_filter.kept, np.cumsum(inside) - 1
    account.mend("zero_time", np.sum(streets.drive_s[kept] == 0))
    account.mend("zero_length", np.sum(shortest_m[kept] == 0))
    try:
        network = Network(
            ids=streets.ids[inside],
            x=streets.x[inside],
            y=streets.y[inside],
            crs=streets.crs,
            from_node=position[tail[kept]],
            to_node=position[head[kept]],
            drive_s=streets.drive_s[kept] * settings.drive_time_factor,
            walk_s=shortest_m[kept] / settings.walk_speed_kmh * KMH_PER_M_S,
            road_class=streets.road_class[kept],
            bends=streets.bends[kept],
            arc_ids=streets.arc_ids[kept],
        )
    except ValueError as error:
        raise InputError(f"{settings.path}: {error}") from None
    if not (kept.any() and network.drivable.any()):
        raise InputError(
            f"{settings.path}: no vehicle can drive anywhere and back. Edges go one way, so"
            " list a two-way street in both directions, or add a column 'oneway' that says no."
        )
    return network, {zone: position[nodes[inside[nodes]]] for zone, nodes in streets.zones.items()}


def describe_network(network: Network, settings: NetworkSettings) -> dict[str, Any]:
    """Return the facts on a network. Its mean speed is all length over all driving time."""
    streets = ~np.isnan(network.drive_s)
    walk_s = network.walk_s
    if np.isinf(walk_s).any():
        on_the_map_s = network.length_m / settings.walk_speed_kmh * KMH_PER_M_S
        walk_s = np.where(np.isinf(walk_s), on_the_map_s, walk_s)
    times_faster = walk_s[streets].sum() / network.drive_s[streets].sum()
    return {
        "nodes": network.node_count,
        "arcs": network.arc_count,
        "footways": int(np.sum(~streets)),
        "drivable_nodes": len(network.nodes_of(network.drivable)),
        "cut_off_arcs": int(np.sum(streets & ~network.drivable)),
        "mean_speed_kmh": round(float(times_faster * settings.walk_speed_kmh), 2),
        "crs": network.crs,
    }


def _inside(streets: Streets, settings: NetworkSettings) -> Array:
    if settings.bbox is None:
        return np.ones(len(streets.ids), bool)
    if streets.crs is None:
        raise InputError(
            "network.bbox is in degrees, so the nodes' system must be known. Set network.crs."
        )
    west, south, east, north = settings.bbox
    lon, lat = to_degrees(streets.x, streets.y, streets.crs)
    inside = (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)
    if not inside.any():
        raise InputError(
            f"{settings.path} has no node within network.bbox. Give west, south, east and north;"
            f" the nodes span [{lon.min():.3f}, {lat.min():.3f}, {lon.max():.3f}, {lat.max():.3f}]."
        )
    return inside


def _among_parallels(streets: Streets) -> tuple[Array, Array]:
    """Per edge: is it the fastest between its nodes, and how long is the shortest, for walkers."""
    pairs = streets.from_node * len(streets.ids) + streets.to_node
    order = np.lexsort((streets.length_m, streets.drive_s))
    _, first = np.unique(pairs[order], return_index=True)
    pair = np.unique(pairs, return_inverse=True)[1]
    is_fastest, shortest_m = np.zeros(len(pairs), bool), np.full(len(first), np.inf)
    is_fastest[order[first]] = True
    np.minimum.at(shortest_m, pair, np.where(streets.bars_walkers, np.inf, streets.length_m))
    return is_fastest, shortest_m[pair]
