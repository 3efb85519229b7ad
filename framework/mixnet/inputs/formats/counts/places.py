"""The nodes behind the ids in a table of counts."""

from collections.abc import Mapping
from pathlib import Path

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.formats.counts.zone_file import STOPS_FILE, read_zone_file
from mixnet.model.arrays import Array


@attrs.frozen(eq=False, kw_only=True)
class Places:
    """The nodes of each known place, which is a "node", a "zone" or a "stop" by its `kind`."""

    kind: str
    nodes: Mapping[str, Array]
    files: tuple[Path, ...] = ()


def find_places(
    ids: set[str], kind: str | None, source: object, context: DemandContext, account: Account
) -> Places:
    """Return what the ids stand for. `kind` is what their `source` calls them, if anything."""
    if context.settings.zones is not None:
        return _from_file(context.settings.zones, ids, kind, context)
    options = {
        "zone": Places(kind="zone", nodes=context.traffic_zones),
        "node": nodes_as_places(ids, context),
    }
    path = context.settings.path
    beside = path.with_name(STOPS_FILE) if isinstance(path, Path) else None
    may_be_stops = kind == "stop" or (kind is None and not ids <= options["node"].nodes.keys())
    if may_be_stops and beside and beside.is_file() and beside != source:
        options["stop"] = _from_file(beside, ids, "stop", context)
    known = {name: len(ids & places.nodes.keys()) for name, places in options.items()}
    chosen = kind or max(known, key=lambda name: known[name])
    if chosen not in options or (kind == "zone" and not context.traffic_zones):
        raise InputError(
            f"{source} counts trips between {kind}s, but nothing says where those lie. Set"
            " demand.zones to a table of their points or nodes, a GeoJSON file or GTFS stops."
        )
    if chosen == "stop":
        account.assume(f"The stops are those of {STOPS_FILE} beside the counts (demand.zones).")
    elif kind is None or min(known["zone"], known["node"]) > 0:
        account.assume(
            f"The ids in the counts are the network's {chosen}s. Column names such as"
            " 'origin_node' or 'origin_zone' settle this, and so does demand.zones."
        )
    if chosen == "zone" and known["zone"] < known["node"] == len(ids):
        # Planning models number centroids as their zones, and leave those at the rim in no zone.
        account.assume(
            f"{len(ids) - known['zone']:,} zones of the counts have no nodes in the network's"
            " files. Each is taken to be the node with its id (demand.zones)."
        )
        return Places(kind="zone", nodes={**options["node"].nodes, **context.traffic_zones})
    return options[chosen]


def nodes_as_places(ids: set[str], context: DemandContext) -> Places:
    """Return each node with one of these ids as a place of its own."""
    names = enumerate(context.network.ids)
    return Places(kind="node", nodes={name: np.array([at]) for at, name in names if name in ids})


def _from_file(path: Path, ids: set[str], kind: str | None, context: DemandContext) -> Places:
    file = read_zone_file(path, ids, context)
    kind = "stop" if file.of_stops or kind == "stop" else "zone"
    return Places(kind=kind, nodes=file.nodes, files=(file.path,))
