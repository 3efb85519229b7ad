"""From the two tables of any reader to streets."""

from collections.abc import Mapping

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs import limits
from mixnet.inputs.account import Account
from mixnet.inputs.columns.roles import Columns, Statement, require_stated_columns, statements
from mixnet.inputs.columns.units import KMH, KMH_PER_M_S, METRES, SECONDS, unit_called
from mixnet.inputs.crs import checked_crs
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.streets import lengths, roles, times
from mixnet.inputs.streets.access import DRIVEN, NEITHER, WALKED, Access, read_access
from mixnet.inputs.streets.directions import BACKWARD, BOTH, CLOSED, read_directions
from mixnet.inputs.streets.junctions import nodes_of_lines
from mixnet.inputs.streets.network import Streets
from mixnet.inputs.streets.nodes import Nodes, read_nodes
from mixnet.inputs.streets.shapes import read_shapes
from mixnet.inputs.streets.tables import StreetTables
from mixnet.inputs.streets.zones import with_links, with_zones
from mixnet.inputs.tables.numbers import read_numbers
from mixnet.inputs.tables.table import Column, matches
from mixnet.model.arrays import Array

_KEY = "network.columns"
_ENDS = roles.FROM, roles.TO


def understand(tables: StreetTables, settings: NetworkSettings, account: Account) -> Streets:
    """Give the columns their roles and units, and return the streets that they describe."""
    stated = _statements(tables, settings)
    crs = _crs(tables, settings)
    node_table, edge_table = tables.nodes, tables.edges
    if node_table is None:
        lines = Columns(edge_table, roles.EDGE_ROLES, stated, _KEY, account)
        node_table, edge_table = nodes_of_lines(lines, crs)
    limits.require_city_size(edge_table.path, len(node_table), len(edge_table))
    of_nodes = Columns(node_table, roles.NODE_ROLES, stated, _KEY, account)
    of_edges = Columns(edge_table, roles.EDGE_ROLES, stated, _KEY, account)
    nodes = read_nodes(
        of_nodes, crs, crs_is_chosen=bool(settings.crs), may_be_sketch=tables.may_be_sketch
    )
    access = read_access(of_edges)
    tail, head = _ends(of_edges, nodes)
    way = read_directions(of_edges, tail, head, tables.whole_streets)
    access.use[(way == CLOSED) & (access.use == DRIVEN)] = WALKED
    streets = _Measuring(tables, of_edges, tail, head, settings).streets(nodes, access)
    streets = _in_use(streets, access, way, tables.whole_streets, settings)
    streets = with_links(with_zones(streets, of_nodes), tables.links)
    _warn_of_stop_only_nodes(of_nodes)
    of_nodes.close()
    of_edges.close()
    return streets


def _statements(tables: StreetTables, settings: NetworkSettings) -> list[Statement]:
    every_role = (*roles.NODE_ROLES, *roles.EDGE_ROLES)
    chosen = statements(settings.columns, every_role, _KEY)
    require_stated_columns(chosen, tables.edges, *filter(None, [tables.nodes]))
    return [*chosen, *statements(tables.columns, every_role)]


def _crs(tables: StreetTables, settings: NetworkSettings) -> str | None:
    if settings.crs:
        return checked_crs(settings.crs, "network.crs")
    own = tables.crs or (tables.nodes or tables.edges).crs
    return checked_crs(own, f"{tables.edges.path} (network.crs)") if own else None


def _ends(columns: Columns, nodes: Nodes) -> list[Array]:
    """Of several pairs of columns, take the first whose cells are nodes."""
    pairs = columns.groups(_ENDS, roles.ENDS)
    if not pairs:
        fix = "Name them 'from' and 'to', or set network.columns."
        raise columns.table.lacks("columns for the two nodes of an edge", fix)
    known = (pair for pair in pairs if (pair[0].sample().positions_in(nodes.ids) >= 0).any())
    ends = columns.use_all(next(known, pairs[0]) if pairs[1:] else pairs[0], _ENDS)
    positions = [column.positions_in(nodes.ids) for column in ends]
    for column, at in zip(ends, positions, strict=True):
        column.refuse(at < 0, f"is not a node of {nodes.path.name}. Add it, or spell it as there.")
    return positions


@attrs.frozen(eq=False)
class _Measuring:
    """Each edge's length and driving time, from whichever of length, time and speed it has."""

    tables: StreetTables
    columns: Columns
    tail: Array
    head: Array
    settings: NetworkSettings

    def streets(self, nodes: Nodes, access: Access) -> Streets:
        columns, ends, account = self.columns, (self.tail, self.head), self.columns.account
        length, time = self._length_and_time()
        share = read_numbers(part) if (part := columns.find(roles.SHARE)) else 1.0
        stated = np.full(len(self.tail), np.nan)
        if length:
            length, stated = lengths.stated_lengths(length, share)
            stated[access.use == NEITHER] = np.nan
            nodes = self._as_the_lengths_show(nodes, length, stated)
        bends, shape_m = read_shapes(columns, nodes, *ends)
        drawn_m, unit = _or_else(shape_m, nodes.straight_m(*ends)), None
        if length and length.is_made:
            unit = length.unit
        elif length and not np.isnan(stated).all():
            chosen = self.settings.length_unit
            unit = lengths.length_unit(length, stated, chosen, nodes, drawn_m, account)
            columns.use(length, roles.LENGTH, unit)
        stated_m = _or_else(stated * METRES[unit or "m"], self._walked_m(time, access))
        drive_s = np.full(len(self.tail), np.nan)
        if time:
            known_m = stated_m if nodes.is_sketch else _or_else(stated_m, drawn_m)
            usual = self._declared(self.tables.time_unit, SECONDS) or "s"
            drive_s = times.stated_times_s(columns, time, share, usual, known_m, self.settings)
        if nodes.is_sketch:
            stated_m = self._sketch_lengths_m(stated_m, drive_s)
            nodes = lengths.to_scale(nodes, *ends, stated_m, account)
            drawn_m = nodes.straight_m(*ends)
        account.mend(
            "length_from_coordinates", np.sum(np.isnan(stated_m) & (access.use != NEITHER))
        )
        length_m, arc_ids = _or_else(stated_m, drawn_m), columns.find(roles.ARC_ID)
        return Streets(
            ids=nodes.ids,
            x=nodes.x,
            y=nodes.y,
            crs=nodes.crs,
            from_node=self.tail,
            to_node=self.head,
            length_m=length_m,
            drive_s=self._timed(drive_s, length_m, unit, access),
            bars_walkers=access.bars_walkers,
            road_class=access.road_class,
            bends=bends,
            arc_ids=arc_ids.labels() if arc_ids else np.full(len(self.tail), "", object),
            account=account,
        )

    def _length_and_time(self) -> tuple[Column | None, Column | None]:
        """A lone `weight` is the one whose unit the scenario sets."""
        columns, settings = self.columns, self.settings
        length, time = columns.find(roles.LENGTH), columns.find(roles.TIME)
        if time and time.name.lower() == "drive_s":
            time = attrs.evolve(time, unit="s")
        if not (length or time) and (weight := columns.find(roles.WEIGHT)):
            if bool(settings.length_unit) == bool(settings.time_unit):
                raise InputError(
                    f"{weight.place} may be a length or a time. Set either network.length_unit or"
                    f" network.time_unit, or give it the role ignore in {_KEY}."
                )
            length, time = (weight, None) if settings.length_unit else (None, weight)
        if length and not length.unit:
            length = attrs.evolve(length, unit=self._declared(self.tables.length_unit, METRES))
        return length, time

    def _declared(self, word: str | None, units: Mapping[str, float]) -> str | None:
        """Return the unit that the network's files spell in this way."""
        unit = word and unit_called(word, units)
        if word and not unit:
            raise InputError(
                f"{self.tables.edges.path}: its files name the unit {word[:60]!r}, which is not"
                f" known. Write one of: {', '.join(units)}."
            )
        return unit

    def _as_the_lengths_show(self, nodes: Nodes, length: Column, stated: Array) -> Nodes:
        if length.is_made:
            return nodes
        if self.tables.may_be_sketch and nodes.crs and not (self.tables.crs or self.settings.crs):
            unit = self.settings.length_unit or length.unit
            if lengths.contradict_a_map(stated, unit, nodes.straight_m(self.tail, self.head)):
                assumed = self.columns.account.assumed
                assumed[:] = [sentence for sentence in assumed if "are degrees" not in sentence]
                return attrs.evolve(nodes, crs=None, is_sketch=True)
        return lengths.the_right_way_round(
            nodes, self.tail, self.head, stated, self.columns.account
        )

    def _walked_m(self, time: Column | None, access: Access) -> Array:
        """mixnet's own arcs have walking times, and a footway among them has no driving time."""
        walk = self.columns.find(roles.WALK_TIME)
        if walk is None:
            return np.full(len(self.tail), np.nan)
        if time:
            access.use[time.missing() & ~walk.missing()] = WALKED
        access.bars_walkers[matches(walk.cells, "(?i)inf")] = True
        return read_numbers(walk) * self.settings.walk_speed_kmh / KMH_PER_M_S

    def _sketch_lengths_m(self, stated_m: Array, drive_s: Array) -> Array:
        """Where coordinates have no scale, lengths come from the times and a stated speed."""
        if not np.isnan(stated_m).all():
            return stated_m
        if self.settings.drive_speed_kmh is None or np.isnan(drive_s).all():
            raise InputError(
                f"{self.columns.table.path} has no lengths, and its nodes lie on a plane of no"
                " scale, so walks have no time. Set network.drive_speed_kmh to the speed that its"
                " driving times stand for."
            )
        self.columns.account.mend("length_from_time", np.sum(~np.isnan(drive_s)))
        return drive_s * self.settings.drive_speed_kmh / KMH_PER_M_S

    def _timed(self, stated_s: Array, length_m: Array, unit: str | None, access: Access) -> Array:
        """Give a driving time to each edge that vehicles may use, and to no other."""
        columns, is_driven = self.columns, access.use == DRIVEN
        drive_s = np.where(is_driven, stated_s, np.nan)
        untimed = np.isnan(drive_s) & is_driven
        if not untimed.any():
            times.excuse_speeds(columns, length_m[is_driven].sum(), drive_s[is_driven].sum())
            return drive_s
        units = self._declared(self.tables.speed_unit, KMH), unit
        kmh = times.speeds_kmh(columns, untimed, access.road_class, units, self.settings)
        drive_s[untimed] = length_m[untimed] / kmh[untimed] * KMH_PER_M_S
        self.columns.account.mend("time_from_speed", untimed.sum())
        return drive_s


def _in_use(
    streets: Streets, access: Access, way: Array, whole_streets: bool, settings: NetworkSettings
) -> Streets:
    """Return the usable edges, with the way back along two-way ones unless that is listed."""
    tail, head, count = streets.from_node, streets.to_node, len(streets.ids)
    is_footway = access.use == WALKED
    unwanted = is_footway & (is_footway.any() and not settings.footways)
    for reason, rows in {"not_a_street": access.use == NEITHER, "footway": unwanted}.items():
        streets.account.drop(reason, streets.ids[tail[rows]] + " -> " + streets.ids[head[rows]])
    kept = (access.use != NEITHER) & ~unwanted
    forth, back = kept & (way != BACKWARD), kept & (way == BOTH) & (tail != head)
    if back.any() and not whole_streets:
        listed, wanted = (
            2 * (start * count + end) + is_footway for start, end in ((tail, head), (head, tail))
        )
        back &= ~np.isin(wanted, listed[forth])
    return streets.taken(np.flatnonzero(forth), np.flatnonzero(back | kept & (way == BACKWARD)))


def _warn_of_stop_only_nodes(columns: Columns) -> None:
    column = columns.peek(roles.STOP_ONLY)
    if column and (count := matches(column.cells, r"(?i)true|yes|1|1\.0").sum()):
        columns.account.warn(
            f"{columns.table.path.name}: Vehicles may drive through the {count:,} nodes marked"
            f" '{column.name}'. FleetPy's would not."
        )


def _or_else(values: Array, others: Array) -> Array:
    return np.where(np.isnan(values), others, values)
