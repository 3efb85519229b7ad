"""The one table that every list and matrix of trips becomes, and what a reader returns for it."""

from collections.abc import Mapping
from pathlib import Path

import attrs
import numpy as np
import pyarrow.compute as pc

from mixnet.errors import InputError
from mixnet.inputs.columns import trip_roles as roles
from mixnet.inputs.columns.roles import (
    IGNORE,
    Columns,
    Statement,
    require_stated_columns,
    statements,
)
from mixnet.inputs.columns.times import Times
from mixnet.inputs.demand.context import DemandContext
from mixnet.inputs.demand.counts import read_counts, warn_of_parties
from mixnet.inputs.demand.departures import read_departures
from mixnet.inputs.demand.ends import read_ends
from mixnet.inputs.demand.filters import drop_other_modes_and_routes, keep_one_kind_of_day
from mixnet.inputs.demand.matrix import as_rows, is_square
from mixnet.inputs.demand.places import Labels
from mixnet.inputs.demand.snapping import Points
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.limits import require_few_rows
from mixnet.inputs.row_filter import RowFilter
from mixnet.inputs.tables.numbers import refuse_rounded_ids
from mixnet.inputs.tables.table import Table
from mixnet.model.arrays import Array


@attrs.frozen(eq=False)
class TripTable:
    """What a reader of trips returns: a row per trip or per count, whose columns get their roles.

    `columns` states roles that the format fixes, as `demand.columns` does. A column of the reader's
    own making is named for its role in brackets, as in "(origin_zone)". `crs` is the system of the
    coordinates. With `zones_may_be_nodes`, zones that nothing defines are the nodes of their ids.
    """

    table: Table
    columns: Mapping[str, str] = attrs.field(factory=dict, kw_only=True)
    crs: str | None = attrs.field(default=None, kw_only=True)
    zones_may_be_nodes: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen(eq=False, kw_only=True)
class DemandTable:
    """Each row's ends, its time or period, and its `trips`, which are None if each row is one.

    `names` has a row's id, or its line if it is a count. `row_filter` has the unwanted rows.
    """

    source: Path
    names: Array
    ends: Points | Labels
    times: Times
    trips: Array | None
    row_filter: RowFilter
    further: dict[str, Array]


def understand(given: TripTable, context: DemandContext) -> DemandTable:
    """Give the columns their roles and units."""
    table, settings, account = given.table, context.settings, context.account
    if not settings.count_column and is_square(table):
        table = as_rows(table, account)
    require_few_rows(len(table), table.path)
    stated = [*_chosen(settings, table), *statements(given.columns, roles.ROLES)]
    columns = Columns(table, roles.ROLES, stated, "demand.columns", account)
    row_filter = RowFilter(len(table))
    further = {name: table.find([name]) for name in context.columns}
    counts = read_counts(columns)
    is_list = counts is None or counts.are_parties
    ends = read_ends(columns, given.crs, given.zones_may_be_nodes, is_list, context)
    drop_other_modes_and_routes(columns, settings, row_filter)
    times, labels = read_departures(columns, is_list, context)
    share = keep_one_kind_of_day(columns, times, labels, is_list, settings, row_filter)
    if is_list:
        names = _ids(columns, settings)
    else:
        names = np.array([f"line{line}" for line in table.lines()], object)
    if counts is None:
        warn_of_parties(columns)
    columns.excuse(*further.values())
    columns.close()
    return DemandTable(
        source=table.path,
        names=names,
        ends=ends,
        times=times,
        trips=counts.trips * share if counts else None,
        row_filter=row_filter,
        further={name: column.labels() for name, column in further.items() if column},
    )


def _chosen(settings: DemandSettings, table: Table) -> list[Statement]:
    origin, destination = settings.origin_columns, settings.destination_columns
    if len(origin) != len(destination) or len(origin) > 2:
        raise InputError(
            "demand.origin_columns and demand.destination_columns must name one column each, or"
            " two each for x and y."
        )
    chosen = statements(settings.columns, roles.ROLES, "demand.columns")
    for role in (roles.ID, roles.TIME, roles.COUNT):
        if name := getattr(settings, f"{role.name}_column"):
            chosen.append(Statement(name, role.name, key=f"demand.{role.name}_column"))
    for end, names in (("origin", origin), ("destination", destination)):
        suffixes = ("_x", "_y") if len(names) == 2 else ("",)
        for name, suffix in zip(names, suffixes, strict=False):
            chosen.append(Statement(name, end + suffix, key=f"demand.{end}_columns"))
    require_stated_columns(chosen, table)
    # A key that names a column for a role outranks a word to ignore it.
    return sorted(chosen, key=lambda statement: statement.role == IGNORE)


def _ids(columns: Columns, settings: DemandSettings) -> Array:
    """A trip without an id is known by its row's number, as all are if the key is empty."""
    count = len(columns.table)
    numbers = pc.cast(np.arange(1, count + 1), "string")
    column = None if settings.id_column == "" else columns.find(roles.ID)
    if column is None:
        return numbers.to_numpy(zero_copy_only=False)
    ids, empty = column.cells, column.empty()
    if empty.any():
        taken = pc.is_in(numbers, pc.unique(ids))
        spare = pc.if_else(taken, pc.binary_join_element_wise("row", numbers, " "), numbers)
        ids = pc.if_else(empty, spare, ids)
    if pc.count_distinct(ids).as_py() < count:
        repeated = np.asarray(pc.index_in(ids, ids)) != np.arange(count)
        refuse_rounded_ids(column, repeated)
        column.refuse(
            repeated,
            "repeats the id of an earlier trip. Set demand.id_column to another column, or give"
            " this one the role ignore in demand.columns to number the rows.",
        )
    return ids.to_numpy(zero_copy_only=False)
