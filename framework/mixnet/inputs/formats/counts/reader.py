"""A table of counts, from its cells to its trips."""

from itertools import chain

import attrs
import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.formats.counts import layout
from mixnet.inputs.formats.counts.draw import Counts, draw_trips
from mixnet.inputs.formats.counts.months import daily_shares
from mixnet.inputs.formats.counts.periods import PERIODS, read_periods, whole_window
from mixnet.inputs.formats.counts.places import find_places
from mixnet.inputs.table import Table
from mixnet.inputs.trips import Trips
from mixnet.model.arrays import Array

_ROUTES = ("route", "route_short_name", "route_id", "line", "line_id")
_MONTHS = ("month", "year_month")
USUAL_NAMES = tuple(chain(layout.COUNTS, *layout.ENDS, PERIODS, _MONTHS))


def read(table: Table, context: DemandContext) -> Trips:
    """Draw trips from a table that `recognises` accepts."""
    settings, account = context.settings, Account()
    cells = layout.long_cells(table, settings)
    if cells is None:
        cells, periods = layout.square_cells(table), whole_window(len(table), settings, account)
        account.assume("The matrix has origins in its rows. Sums in its margins are left out.")
    else:
        ends = [column.name for column in layout.end_columns(table, settings) or []]
        periods = read_periods(table, ends, settings, account)
        account.mend("empty_count", np.isnan(cells.trips).sum())
        months = None if periods.dated else table.find(_MONTHS)
        shares = daily_shares(months, periods.of_weekdays, account) if months else 1
        cells = attrs.evolve(cells, trips=np.nan_to_num(cells.trips) * shares)
    ids = {*cells.origin, *cells.destination} - {""}
    counts = Counts(
        source=table.path,
        cells=cells,
        places=find_places(ids, cells.kind, table.path, context, account),
        periods=periods,
        line=np.fromiter(table.lines(), np.int64, len(table)),
        other_route=_other_routes(table, settings.routes, account),
        account=account,
    )
    return draw_trips(counts, context)


def _other_routes(table: Table, routes: tuple[str, ...], account: Account) -> Array:
    if not routes:
        return np.zeros(len(table), bool)
    column = table.find(_ROUTES)
    if column is None:
        raise table.lacks("column of routes", "Name it 'route', or leave out demand.routes.")
    labels = column.labels()
    wanted, present = {route.strip().casefold() for route in routes}, set(labels)
    if absent := sorted(wanted - {label.casefold() for label in present}):
        account.assume(f"These of demand.routes have no row, and so no trips: {', '.join(absent)}.")
    kept = [label for label in present if label.casefold() in wanted]
    return column.positions_in(np.array(kept, object)) < 0
