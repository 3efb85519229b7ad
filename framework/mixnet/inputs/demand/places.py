"""The nodes behind the ids of nodes, stops or zones, and drawing a trip's ends among them."""

from collections.abc import Mapping
from pathlib import Path

import attrs
import numpy as np
import pyarrow as pa

from mixnet.errors import InputError
from mixnet.inputs.columns.ids import find_ids, refuse_rounded_ids
from mixnet.inputs.demand.context import DemandContext
from mixnet.inputs.demand.zones.file import STOPS_FILE, read_zone_file
from mixnet.inputs.row_filter import RowFilter
from mixnet.inputs.tables.table import Column
from mixnet.model.arrays import Array


@attrs.frozen(eq=False)
class Places:
    """Nodes, zones or stops by their `kind`. Place `p` has `size[p]` of `nodes`, all end to end."""

    kind: str
    ids: Array
    size: Array
    nodes: Array

    @staticmethod
    def of(kind: str, nodes: Mapping[str, Array]) -> "Places":
        """Return the places that have these nodes."""
        parts = [np.unique(part) for part in nodes.values()]
        size = np.array([len(part) for part in parts], int)
        return Places(kind, np.array(list(nodes), object), size, np.concatenate([size[:0], *parts]))

    @staticmethod
    def of_nodes(ids: Array) -> "Places":
        """Return each node as a place of its own."""
        return Places("node", ids, np.ones(len(ids), int), np.arange(len(ids)))

    def within(self, usable: Array) -> "Places":
        """Return the places with only the `usable` nodes."""
        kept, place = usable[self.nodes], np.repeat(np.arange(len(self.ids)), self.size)
        size = np.bincount(place[kept], minlength=len(self.ids))
        return attrs.evolve(self, size=size, nodes=self.nodes[kept])

    def draw(self, place: Array, rng: np.random.Generator) -> Array:
        """Return nodes for a row of origins and one of destinations. No trip stays put."""
        first = (np.cumsum(self.size) - self.size)[place]
        if self.size.max() == 1:
            return self.nodes[first]
        size = self.size[place]
        choice = rng.integers(size)
        for end in (1, 0):
            origin, destination = self.nodes[first + choice]
            again = (origin == destination) & (size[end] > 1)
            among = size[end, again]
            choice[end, again] = (choice[end, again] + rng.integers(1, among)) % among
        return self.nodes[first + choice]


@attrs.frozen(eq=False)
class Labels:
    """`place` has a row of origins and one of destinations: positions in `places`, or else -1."""

    places: Places
    place: Array
    is_empty: Array


def can_be_placed(ids: Column, kind: str | None, context: DemandContext) -> bool:
    """Return whether anything says where such ids lie, so that no other columns need be tried."""
    if (
        kind in ("node", None)
        and find_ids(ids.sample(), context.network.ids, either_way=False)[0].max(initial=-1) >= 0
    ):
        return True
    has_stops = kind != "zone" and _stops_beside(context) is not None
    return kind != "node" and bool(context.settings.zones or has_stops or context.traffic_zones)


def find_places(
    ends: list[Column], kind: str | None, may_be_nodes: bool, is_list: bool, context: DemandContext
) -> Labels:
    """Return what the ids stand for. `kind` is what their file calls them, if anything."""
    distinct = pa.chunked_array([end.cells.unique() for end in ends]).unique()
    ids = attrs.evolve(ends[0], cells=distinct)
    ids = attrs.evolve(ids, cells=distinct.filter(~ids.missing()))
    places = _places(ids, kind, may_be_nodes, is_list, context)
    found = [find_ids(end, places.ids, either_way=places.kind != "node") for end in ends]
    for end, (place, mended) in zip(ends, found, strict=True):
        if place.min() < 0:
            refuse_rounded_ids(end, place < 0)
        context.account.mend("leading_zeros", mended)
    place = np.array([place for place, _ in found])
    is_empty = np.array([end.missing() for end in ends]) & (place < 0)
    return Labels(places, place, is_empty & (not is_list or places.kind != "node"))


def usable_places(labels: Labels, context: DemandContext, row_filter: RowFilter) -> Places:
    """Return the places with the nodes that vehicles serve. Drop the rows that allow no trip."""
    network, listed, place = context.network, labels.places, labels.place
    _, walk_s = network.nearest_on_foot(network.nodes_of(network.drivable))
    usable = listed.within(walk_s <= context.max_walk_s)
    row_filter.drop("no_origin", labels.is_empty[0])
    row_filter.drop("no_destination", labels.is_empty[1])
    row_filter.drop(f"unknown_{listed.kind}", place.min(axis=0) < 0)
    for reason, places in (("too_far", listed), ("unreachable", usable)):
        row_filter.drop(reason, np.logical_or(*np.append(places.size == 0, False)[place]))
    if listed.kind == "stop":
        row_filter.drop("same_stop", place[0] == place[1])
    last_node = np.append(usable.nodes, -1)[np.cumsum(usable.size) - 1]
    only = np.append(np.where(usable.size == 1, last_node, -1), -1)[place]
    row_filter.drop("same_node", (only[0] == only[1]) & (only[0] >= 0))
    return usable


def _places(
    ids: Column, kind: str | None, may_be_nodes: bool, is_list: bool, context: DemandContext
) -> Places:
    def known(places: Places) -> int:
        return int(np.sum(find_ids(ids, places.ids, either_way=places.kind != "node")[0] >= 0))

    account, nodes, total = context.account, Places.of_nodes(context.network.ids), len(ids.cells)
    as_nodes = known(nodes)
    if kind == "node" and as_nodes:
        return nodes
    if context.settings.zones is not None:
        return _from_file(context.settings.zones, ids, kind, context)
    if kind == "node" or (kind is None and is_list and 2 * as_nodes > total):
        return nodes
    options = [Places.of("zone", context.traffic_zones), nodes]
    may_be_stops = kind == "stop" or (kind is None and as_nodes < total)
    if may_be_stops and (beside := _stops_beside(context)):
        options.append(_from_file(beside, ids, "stop", context))
    fitting = [each for each in options if kind in (None, each.kind) and len(each.ids)]
    if not fitting and may_be_nodes and as_nodes:
        say = account.warn if is_list else account.assume
        say(f"Each {kind} of the trips is taken to be the node with its id (demand.zones).")
        return nodes
    if not fitting:
        raise InputError(
            f"{ids.table.path} has trips between {kind}s, but nothing says where those lie. Set"
            " demand.zones to a table of their points or nodes, a map layer or GTFS stops."
        )
    chosen = max(fitting, key=known)
    if chosen.kind == "stop":
        account.assume(f"The stops are those of {STOPS_FILE} beside the trips (demand.zones).")
    elif kind is None or (as_nodes and known(chosen)):
        account.assume(
            f"The trips' ends are the network's {chosen.kind}s. Column names such as"
            " 'origin_node' or 'origin_zone' settle this, and so does demand.zones."
        )
    if chosen.kind == "zone" and known(chosen) < as_nodes == total:
        # Planning models number centroids as their zones, and leave those at the rim in no zone.
        account.assume(
            f"{total - known(chosen):,} zones of the trips have no nodes in the network's"
            " files. Each is taken to be the node with its id (demand.zones)."
        )
        own = find_ids(ids, nodes.ids, either_way=False)[0]
        return Places.of(
            "zone", dict(zip(ids.labels(), own[:, None], strict=True)) | context.traffic_zones
        )
    return chosen


def _stops_beside(context: DemandContext) -> Path | None:
    path = context.settings.path
    beside = path.with_name(STOPS_FILE) if isinstance(path, Path) else None
    return beside if beside and beside.is_file() and beside != path else None


def _from_file(path: Path, ids: Column, kind: str | None, context: DemandContext) -> Places:
    nodes, of_stops = read_zone_file(path, ids, context)
    return Places.of("stop" if of_stops or kind == "stop" else "zone", nodes)
