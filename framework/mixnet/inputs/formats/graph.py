"""A networkx graph of any kind, from OSMnx or of one's own making."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.formats.graph_measures import measure_edges, stated_lengths
from mixnet.inputs.formats.graph_places import place_nodes
from mixnet.inputs.formats.graph_records import Records, items
from mixnet.inputs.formats.graph_shapes import bends_of
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.streets import Streets, require_city_size
from mixnet.model.arrays import Array

_NO_VEHICLES = frozenset(
    {"footway", "path", "pedestrian", "steps", "cycleway", "bridleway", "track", "corridor"}
    | {"platform", "elevator", "escalator"}
)


def read(graph: Any, settings: NetworkSettings, source_name: str) -> Streets:
    """Read the graph, and leave it as it is."""
    require_city_size(source_name, graph.number_of_nodes(), graph.number_of_edges())
    nodes, edges = Records(source_name), Records(source_name)
    for key, values in graph.nodes(data=True):
        nodes.add(f"node {key}", values)
    ends = []
    for tail, head, values in graph.edges(data=True):
        edges.add(f"edge {tail} -> {head}", {**values, "directed": graph.is_directed()})
        ends.append((str(tail), str(head)))
    keys = [str(key) for key in graph]
    return read_records(keys, nodes, ends, edges, graph.graph.get("crs"), settings)


def read_records(
    keys: Sequence[str],
    nodes: Records,
    ends: Sequence[tuple[str, str]],
    edges: Records,
    crs: object,
    settings: NetworkSettings,
) -> Streets:
    """Return the streets of a graph whose edges each say whether they are `directed`."""
    account, positions = Account(), nodes.positions(keys)
    tail, head, two_way = _directions(edges, edges.ends(ends, positions), positions, account)
    places = place_nodes(nodes, crs, settings, account)
    places = places.unswapped(tail, head, stated_lengths(edges), account)
    road_class, footway = _classes(edges)
    length_m, drive_s = measure_edges(
        edges, places.straight_m(tail, head), places.crs, road_class, footway, settings, account
    )
    ids, bends = _ids(keys, nodes, account), bends_of(edges, places, tail, head, account)
    kept = ~footway | settings.footways
    account.drop("footway", ids[tail[~kept]] + " -> " + ids[head[~kept]])
    forth, back = np.flatnonzero(kept), np.flatnonzero(kept & two_way & (tail != head))
    rows = np.append(forth, back)
    bends_back = [",".join(reversed(text.split(","))) for text in bends[back]]
    return Streets(
        files=(),
        ids=ids,
        x=places.x,
        y=places.y,
        crs=places.crs,
        from_node=np.append(tail[forth], head[back]),
        to_node=np.append(head[forth], tail[back]),
        length_m=length_m[rows],
        drive_s=drive_s[rows],
        road_class=road_class[rows],
        bends=np.array([*bends[forth], *bends_back], object),
        account=account,
    )


def _ids(keys: Sequence[str], nodes: Records, account: Account) -> Array:
    """`Roads.to_networkx` and igraph number the nodes, and keep their names in `id`."""
    names = nodes.texts("id")
    if len(set(names) - {""}) == len(keys) and list(names) != list(keys):
        account.assume("Nodes are named by their attribute 'id'.")
        return names
    return np.array(keys, object)


def _directions(
    edges: Records, ends: Array, positions: dict[str, int], account: Account
) -> tuple[Array, Array, Array]:
    """Return tails, heads and which edges also lead back.

    When OSMnx makes a graph undirected, it notes each edge's direction in `from` and `to`.
    """
    (tail, head), undirected = ends, ~edges.flags("directed")
    if not undirected.any():
        return tail, head, undirected
    start, end = (
        np.array([positions.get(key, -1) for key in edges.texts(name)]) for name in ("from", "to")
    )
    turned = undirected & (start == head) & (end == tail)
    known = turned | (start == tail) & (end == head)
    one_way = undirected & edges.flags("oneway")
    if lost := int(np.sum(one_way & ~known)):
        account.mend("one_way_without_direction", lost)
        account.assume(
            "One-way edges without 'from' and 'to' go both ways, since the graph is undirected."
            " Give the directed graph to keep their direction."
        )
    two_way = undirected & ~(one_way & known)
    return np.where(turned, head, tail), np.where(turned, tail, head), two_way


def _classes(edges: Records) -> tuple[Array, Array]:
    """Return each edge's class, and whether it is for walkers only.

    OSMnx lists, in any order, the classes of the ways that it merged. One footway bars vehicles.
    """
    texts = edges.texts(edges.first(("highway", "road_class")) or "")
    chosen = {}
    for text in set(texts):
        names = {name.lower() for name in items(text)}
        chosen[text] = min(names & _NO_VEHICLES or names, default="")
    classes = np.array([chosen[text] for text in texts], object)
    footway = np.array([name in _NO_VEHICLES for name in classes])
    if edges.first(["drive_s"]):
        footway |= (edges.texts("drive_s") == "") & (edges.texts("walk_s") != "")
    return classes, footway
