"""From the two tables to streets."""

import logging
from pathlib import Path

import attrs
import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.delimited import read_table
from mixnet.inputs.formats.network_tables import access, columns, measures, units
from mixnet.inputs.formats.network_tables.config import Config, read_config
from mixnet.inputs.formats.network_tables.find import find_tables
from mixnet.inputs.formats.network_tables.nodes import Nodes, read_nodes
from mixnet.inputs.formats.network_tables.shapes import read_shapes
from mixnet.inputs.formats.network_tables.zones import with_table_zones
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.packed import open_unpacked
from mixnet.inputs.streets import KMH_PER_M_S, Streets, require_city_size
from mixnet.inputs.table import Table, matches
from mixnet.model.arrays import Array

_log = logging.getLogger(__name__)


def read(path: Path, settings: NetworkSettings) -> Streets:
    """Read the two tables, given their folder or either of them."""
    node_path, edge_path = find_tables(path)
    require_city_size(path, count_rows(node_path), count_rows(edge_path))
    config, account = read_config(node_path, settings), Account()
    node_table = read_table(node_path, columns.OF_NODES)
    # Mandl's layout counts in minutes, and in some instances lat and lon are a plane.
    is_mandl = node_table.find_all([("id", "lat", "lon", "terminal")]) is not None
    nodes = read_nodes(node_table, config.crs, account, may_be_sketch=is_mandl)
    edges = read_table(edge_path, columns.OF_EDGES)
    streets = read_edges(edges, nodes, config, settings, account, "min" if is_mandl else "s")
    _warn_of_stop_only_nodes(node_table, account)
    return with_table_zones(streets, node_table)


def count_rows(path: Path) -> int:
    """Count the lines below a file's first, without holding the file in memory."""
    with open_unpacked(path) as stream:
        return sum(chunk.count(b"\n") for chunk in iter(lambda: stream.read(2**20), b"")) - 1


def read_edges(
    table: Table,
    nodes: Nodes,
    config: Config,
    settings: NetworkSettings,
    account: Account,
    usual_time_unit: str,
) -> Streets:
    """Return the streets that a table's edges make between `nodes`."""
    tail, head = _ends(table, nodes)
    lengths = measures.read_measure(table, columns.LENGTHS, config.length_unit)
    nodes = units.the_right_way_round(nodes, tail, head, lengths, account)
    shapes, straight_m = (
        read_shapes(table, nodes, tail, head, account),
        nodes.straight_m(tail, head),
    )
    drawn_m = _or_else(shapes.length_m, straight_m)
    stated_m = units.lengths_m(lengths, settings.length_unit, nodes, drawn_m, account)
    times = measures.read_measure(table, columns.TIMES)
    known_m = stated_m if nodes.is_sketch else _or_else(stated_m, drawn_m)
    drive_s = units.times_s(times, settings.time_unit, usual_time_unit, known_m, account)
    if nodes.is_sketch:
        stated_m = measures.sketch_lengths_m(
            table, stated_m, drive_s, settings.drive_speed_kmh, account
        )
        nodes = units.to_scale(nodes, straight_m, stated_m, account)
        drawn_m = nodes.straight_m(tail, head)
    account.mend("length_from_coordinates", np.isnan(stated_m).sum())
    streets = Streets(
        files=(table.path, nodes.path, *config.files, *shapes.files),
        ids=nodes.ids,
        x=nodes.x,
        y=nodes.y,
        crs=nodes.crs,
        from_node=tail,
        to_node=head,
        length_m=_or_else(stated_m, drawn_m),
        drive_s=drive_s,
        road_class=_road_classes(table),
        bends=shapes.bends,
        account=account,
    )
    off_street = access.off_street(table)
    account.drop("not_a_street", nodes.ids[tail[off_street]] + " -> " + nodes.ids[head[off_street]])
    streets = _timed(streets, table, config, settings)
    return access.in_use(streets, ~off_street, access.two_way(table, account))


def _ends(table: Table, nodes: Nodes) -> list[Array]:
    ends = table.find_all(columns.ENDS)
    if ends is None:
        raise table.lacks("columns for the two nodes of an edge", "Name them 'from' and 'to'.")
    positions = [column.positions_in(nodes.ids) for column in ends]
    for column, at in zip(ends, positions, strict=True):
        column.refuse(at < 0, f"is not a node of {nodes.path.name}. Add it, or spell it as there.")
    return positions


def _timed(streets: Streets, table: Table, config: Config, settings: NetworkSettings) -> Streets:
    """Give a driving time to each edge that vehicles may use, and to no other."""
    account, is_footway = streets.account, access.footways(table, streets.road_class)
    is_connector = measures.each(lambda name: "centroid" in name.lower(), streets.road_class) > 0
    barred = is_footway | is_connector
    drive_s = np.where(barred, np.nan, streets.drive_s)
    untimed = np.isnan(drive_s) & ~barred
    if untimed.any():
        kmh = measures.speeds_kmh(table, untimed, streets.road_class, config, settings, account)
        drive_s[untimed] = streets.length_m[untimed] / kmh[untimed] * KMH_PER_M_S
        account.mend("time_from_speed", untimed.sum())
    return attrs.evolve(streets, drive_s=drive_s)


def _road_classes(table: Table) -> Array:
    column = table.find(columns.CLASSES)
    if column is None:
        return np.full(len(table), "", object)
    return np.where(column.missing(), "", column.labels())


def _warn_of_stop_only_nodes(table: Table, account: Account) -> None:
    column = table.find(["is_stop_only"])
    if column and (count := matches(column.cells, r"(?i)true|yes|1|1\.0").sum()):
        sentence = f"Vehicles may drive through the {count:,} nodes marked '{column.name}'."
        account.assume(sentence)
        _log.warning("%s: %s FleetPy's would not.", table.path, sentence)


def _or_else(values: Array, others: Array) -> Array:
    return np.where(np.isnan(values), others, values)
