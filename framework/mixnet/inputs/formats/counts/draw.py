"""From counts, whatever file they come in, to single trips."""

from datetime import date
from pathlib import Path

import attrs
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.errors import InputError
from mixnet.inputs import limits
from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.formats.counts.ends import locate
from mixnet.inputs.formats.counts.layout import Cells
from mixnet.inputs.formats.counts.periods import Periods
from mixnet.inputs.formats.counts.places import Places
from mixnet.inputs.selection import window_s
from mixnet.inputs.sieve import Sieve
from mixnet.inputs.times import DAY_S
from mixnet.inputs.trips import Trips
from mixnet.model.arrays import Array

_FIXES = {
    "other_route": "Check demand.routes.",
    "other_date": "Check demand.date.",
    "outside_window": "Check demand.window_h.",
    "too_far": "Check that the places lie on this map, that their coordinates are not swapped"
    " and that network.crs is right, or raise demand.max_snap_m.",
    "unreachable": "Use nodes that vehicles can reach and leave, or raise limits.max_walk_min.",
    **dict.fromkeys(
        ("unknown_node", "unknown_zone", "unknown_stop"),
        "Spell the ids as the network or demand.zones does, leading zeros included.",
    ),
}


@attrs.frozen(eq=False, kw_only=True)
class Counts:
    """The counts in `source`. `periods`, `line` and `other_route` have one entry per row."""

    source: object
    cells: Cells
    places: Places
    periods: Periods
    line: Array
    other_route: Array
    account: Account


def draw_trips(counts: Counts, context: DemandContext) -> Trips:
    """Draw the usable trips. The others go into the account, as many as would have been drawn."""
    cells, periods, rng = counts.cells, counts.periods, context.rng
    if not np.any(cells.trips > 0):
        raise InputError(f"{counts.source} counts no trip. Check demand.count_column.")
    sieve = Sieve(len(cells.row))
    sieve.drop("other_route", counts.other_route[cells.row])
    sieve.drop("other_day", periods.other_day[cells.row])
    start_s, end_s, share = _within_window(counts, context.settings, sieve)
    ends = locate(cells, counts.places, context, sieve)
    usable = np.flatnonzero(sieve.kept)
    cut = usable[share[usable] < 1]
    parts = [
        ("", usable, (cells.trips * share)[usable]),
        ("outside_window", cut, (cells.trips * (1 - share))[cut]),
        *((reason, lost, cells.trips[lost]) for reason, lost in sieve.rows.items()),
    ]
    drawn, *dropped = _whole_trips(parts, ends.place[0], counts, context)
    for (reason, _, _), cell in zip(parts[1:], dropped, strict=True):
        lines, which = np.unique(counts.line[cells.row[cell]], return_inverse=True)
        counts.account.drop(reason, np.array([f"line{line}" for line in lines], object)[which])
    origin, destination = ends.draw(drawn, rng)
    return Trips(
        files=(*([counts.source] if isinstance(counts.source, Path) else []), *counts.places.files),
        ids=_ids(counts.line[cells.row[drawn]]),
        origin=origin,
        destination=destination,
        time_s=np.maximum(np.floor(rng.uniform(start_s[drawn], end_s[drawn])), start_s[drawn]),
        dated=periods.dated,
        account=counts.account,
    )


def _within_window(
    counts: Counts, settings: DemandSettings, sieve: Sieve
) -> tuple[Array, Array, Array]:
    """Return, per cell, the start and end of its period within the window, and that share of it."""
    row = counts.cells.row
    start_s, end_s = counts.periods.start_s[row], counts.periods.end_s[row]
    sieve.drop("bad_time", np.isnan(start_s + end_s))
    first_s, last_s = window_s(settings.window_h) if settings.window_h else (-np.inf, np.inf)
    midnight_s = start_s // DAY_S * DAY_S * counts.periods.dated
    # A window that passes midnight takes in the early hours of the next day.
    late_s = DAY_S * ((end_s - midnight_s <= first_s) & (start_s - midnight_s < last_s - DAY_S))
    if counts.periods.dated:
        midnight_s = midnight_s - late_s
        if settings.date:
            sieve.drop("other_date", midnight_s != _midnight_s(settings.date))
    else:
        start_s, end_s = start_s + late_s, end_s + late_s
    from_s, to_s = np.maximum(start_s, midnight_s + first_s), np.minimum(end_s, midnight_s + last_s)
    sieve.drop("outside_window", to_s <= from_s)
    return from_s, to_s, (to_s - from_s) / (end_s - start_s)


def _midnight_s(day: str) -> int:
    try:
        return (date.fromisoformat(day.strip()) - date(1970, 1, 1)).days * DAY_S
    except ValueError:
        raise InputError(f"demand.date must be written as 2013-03-01, not {day!r}.") from None


def _whole_trips(
    parts: list[tuple[str, Array, Array]], origin: Array, counts: Counts, context: DemandContext
) -> list[Array]:
    """Return, per part (a reason, cells and their trips), each cell once per trip that it gets.

    Rounding is systematic: the counts are laid end to end and cut at every whole trip, from a
    random start. So a cell gets its count on average, and any run of cells its total to within
    one. Cells are shuffled within their origin, lest a regular matrix fall in step with the cuts.
    """
    settings, rng = context.settings, context.rng
    orders = [np.lexsort((rng.random(len(cell)), origin[cell])) for _, cell, _ in parts]
    if not parts[0][2].sum() > 0:
        raise _nothing_usable(counts.source, parts[1:])
    total = np.cumsum(np.concatenate([p[2][o] for p, o in zip(parts, orders, strict=True)]))
    usable = total[len(orders[0]) - 1]
    if settings.requests:
        total = total / usable * settings.requests
        counts.account.assume(
            f"The counts are multiplied by {settings.requests / usable:.6g} to give"
            " demand.requests, which overrides demand.scale."
        )
    else:
        total = total * settings.scale
    fix = "Lower demand.scale or demand.requests, or cut out the rows that you need."
    limits.require_at_most(total[-1], limits.MAX_REQUESTS, "trips to draw", counts.source, fix)
    whole = np.diff(np.floor(total + rng.random()), prepend=0).astype(np.int64)
    by_part = np.split(whole, np.cumsum([len(order) for order in orders])[:-1])
    if not by_part[0].any():
        raise InputError(
            f"{counts.source}: the usable counts come to {usable * settings.scale:.2g} trips, and"
            " none was drawn. Raise demand.scale, or set demand.requests."
        )
    return [
        np.sort(np.repeat(cell[order], trips))
        for (_, cell, _), order, trips in zip(parts, orders, by_part, strict=True)
    ]


def _ids(line: Array) -> Array:
    """Return names such as line12_3, for the third trip drawn from line 12. Lines are in order."""
    number = np.arange(len(line)) - np.searchsorted(line, line) + 1
    lines, numbers = (pa.array(part).cast(pa.string()) for part in (line, number))
    return pc.binary_join_element_wise("line", lines, "_", numbers, "").to_numpy(False)


def _nothing_usable(source: object, parts: list[tuple[str, Array, Array]]) -> InputError:
    lost = {reason: trips.sum() for reason, _, trips in parts if trips.sum()}
    listed = ", ".join(f"{reason}: {trips:,.6g}" for reason, trips in lost.items())
    # The last sieve that has a fix took what was left.
    fix = next((_FIXES[reason] for reason in reversed(lost) if reason in _FIXES), "Check its rows.")
    return InputError(f"{source}: no counted trip is usable ({listed}). {fix}")
