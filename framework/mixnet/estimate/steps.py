"""The steps of a search on a sketch. Each reprices only the riders and the lines that it touches.

Riders choose by the frequencies that they expect, and a line runs the frequency that suits those
who chose it. Riders learn of that when the line is next taken out, so the two settle as a search
goes on. The first line in a slot that was empty is priced twice, to give them an idea.
"""

import numpy as np

from mixnet.estimate.afresh import choose_afresh, drive_the_fed
from mixnet.estimate.catchments import find_catchment
from mixnet.estimate.choices import find_tempted, list_without_direct, offer
from mixnet.estimate.drafts import (
    NO_SLOT,
    adopt_journeys,
    adopt_stops,
    carry_over,
    give_up,
    match_stops,
)
from mixnet.estimate.frequencies import Services, limit_fleet, run_cheapest
from mixnet.estimate.junctions import enter, find_junctions, leave
from mixnet.estimate.ledger import Ledger, close_books, cost_off_buses
from mixnet.estimate.loads import sum_up
from mixnet.estimate.revisions import choose_again, find_concerned
from mixnet.estimate.slots import Slots, lay_stops, link_demand
from mixnet.estimate.tables import SketchTables
from mixnet.jit import inline_kernel, int64, leaf_kernel
from mixnet.model.arrays import Array

_FIRST_HEADWAY_S = 600
"""What riders expect of a line of which they know nothing."""

_NEXT_IN_ORDER = 1 << 32
"""A surcharge that outweighs any ride's cost, so that riders take the first line that fits."""


@leaf_kernel
def price_line(
    tables: SketchTables, slot: int, cycle: tuple[Array, int, Array], keep: bool
) -> float:
    """Return the total cost with a line in an empty slot. With `keep`, the line joins the set.

    `cycle` has the nodes out and back, the position at which the way back starts, and whether each
    position is a stop. Stops that are too close together are closed there. With no nodes, this
    prices the set as it is.

    The cost is infinite, and nothing changes, if the slot is not empty, if the line leaves the
    roads or is too long, and once the sketch's prices are used up. It is infinite too if the lines
    need more than `buses.max_fleet`.
    """
    if not _may_price(tables, slot):
        return np.inf
    _drop_draft(tables)
    if not _lay(tables, slot, cycle):
        return np.inf
    line, has_nodes, cost = tables.slots.lines[slot], len(cycle[0]) > 0, np.inf
    for rounds_left in range(line.is_new and has_nodes, -1, -1):
        if line.is_new:
            _expect(tables, slot, has_nodes and not rounds_left)
        tables.ledger.is_touched[slot] = True
        is_kept = keep and not rounds_left
        if has_nodes:
            offer(tables, slot, tables.found[: find_tempted(tables, slot)], is_kept)
        cost = _total_cost(tables)
        _close(tables, is_kept)
    line.is_new &= not has_nodes
    if keep and has_nodes:
        line.is_in = True
        _enter(tables, slot)
        list_without_direct(tables)
        _note_departures(tables)
    return cost


@leaf_kernel
def revise_line(
    tables: SketchTables, slot: int, cycle: tuple[Array, int, Array], limit: float
) -> float:
    """Return about what `price_line` would. It is quicker for a line that is like the draft.

    The draft is the last line that came to less than its `limit` here. It is no part of the set,
    and any other step forgets it. Without a draft, the price is exact.
    """
    if not _may_price(tables, slot):
        return np.inf
    if tables.draft.line[0].slot != slot:
        _drop_draft(tables)
    if not _lay(tables, slot, cycle):
        return np.inf
    draft, ledger = tables.draft, tables.ledger
    draft.line[0].slot = slot
    adds_stops = match_stops(draft, tables.slots, slot)
    concerned = tables.found[: find_concerned(tables, slot, adds_stops)]
    carry_over(draft, ledger, slot)
    choose_again(tables, slot, concerned)
    cost = _total_cost(tables)
    _close(tables, cost < limit)
    if cost < limit:
        adopt_journeys(draft, concerned, tables.riders.trips, slot)
        adopt_stops(draft, tables.slots, ledger, slot)
    return cost


@leaf_kernel
def take_out(tables: SketchTables, slot: int) -> None:
    """Empty a slot, and let its riders choose again.

    The next line in it starts from the frequency of this one, unless the slot was empty already.
    """
    if not 0 <= slot < len(tables.slots.lines):
        return
    _drop_draft(tables)
    line, service = tables.slots.lines[slot], tables.services.lines[slot]
    if not line.is_in:
        line.is_new = True
        return
    line.is_in, service.is_fixed, service.least_seats = False, False, 0
    if tables.twin.has_second_choices:
        leave(tables.junctions, slot)
    choose_afresh(tables, slot, False)
    list_without_direct(tables)
    _keep_unpriced(tables)
    for period in tables.services.periods[slot]:
        period.departures = period.last_departures
    _expect(tables, slot, True)
    tables.ledger.is_touched[slot] = True


@leaf_kernel
def take_out_and_price(tables: SketchTables, slot: int) -> None:
    """Empty a slot, and run the other lines' buses for the riders who come to them."""
    take_out(tables, slot)
    _total_cost(tables)
    _close(tables, True)


@leaf_kernel
def lay_all(
    tables: SketchTables, slots: Array, starts: Array, nodes: Array, turns: Array, is_open: Array
) -> None:
    """Put lines, laid end to end, into empty tables. Nobody rides them yet."""
    for slot, line in enumerate(tables.slots.lines):
        line.is_new = True
        _expect(tables, slot, False)
    for number, slot in enumerate(slots):
        start, end, line = starts[number], starts[number + 1], tables.slots.lines[slot]
        _lay(tables, slot, (nodes[start:end], turns[number], is_open[start:end]))
        line.is_in, line.is_new = True, False
        _enter(tables, slot)


@leaf_kernel
def choose_all(tables: SketchTables, learns: bool, direct_only: bool) -> float:
    """Let everybody choose afresh, and return the total cost.

    With `learns`, riders go by the frequencies that were last run.
    """
    _drop_draft(tables)
    for slot, line in enumerate(tables.slots.lines):
        if line.is_in and learns:
            _expect(tables, slot, True)
    choose_afresh(tables, int64(-1), direct_only)
    return _keep_priced(tables)


@leaf_kernel
def end_feeding(tables: SketchTables) -> None:
    """Do what `choose_all` would once the twin has lost its feeders: only the fed are concerned."""
    drive_the_fed(tables)
    _keep_priced(tables)


@leaf_kernel
def _keep_priced(tables: SketchTables) -> float:
    """Keep the journeys that riders have just chosen, and return the total cost."""
    list_without_direct(tables)
    cost = _total_cost(tables)
    _close(tables, True)
    _note_departures(tables)
    return cost


@inline_kernel
def _may_price(tables: SketchTables, slot: int) -> bool:
    """Use up a price. Say whether there was one, and whether the slot is an empty one."""
    if tables.prices_left[0] < 1:
        return False
    tables.prices_left[0] -= 1
    return 0 <= slot < len(tables.slots.lines) and not tables.slots.lines[slot].is_in


@leaf_kernel
def _drop_draft(tables: SketchTables) -> None:
    if tables.draft.line[0].slot != NO_SLOT:
        give_up(tables.draft, tables.ledger, tables.curve, tables.riders.trips, tables.journeys)
        _keep_unpriced(tables)


@leaf_kernel
def _lay(tables: SketchTables, slot: int, cycle: tuple[Array, int, Array]) -> bool:
    nodes, turn, is_open = cycle
    fits = lay_stops(tables.slots, tables.streets, tables.prices, slot, nodes, turn, is_open)
    link_demand(tables.slots, tables.riders, slot)
    if tables.twin.has_transfers:
        find_junctions(tables.junctions, tables.slots, slot)
    return fits


@inline_kernel
def _enter(tables: SketchTables, slot: int) -> None:
    find_catchment(tables.catchments, tables.slots, tables.riders, slot)
    if tables.twin.has_second_choices:
        enter(tables.junctions, tables.slots, tables.streets.short_walks, tables.prices.walk, slot)


@inline_kernel
def _expect(tables: SketchTables, slot: int, as_run: bool) -> None:
    """Set what riders expect of a line: the departures that it has run, or else the usual ones."""
    for number, period in enumerate(tables.services.periods[slot]):
        length_s = tables.terms.length_s[number]
        departures = period.departures if as_run else length_s / _FIRST_HEADWAY_S
        period.expected_departures = max(departures, length_s / tables.terms.max_headway_s, 1)
        wait = int64(tables.prices.wait * length_s / period.expected_departures / 2)
        if tables.twin.has_choice and as_run and period.riders:  # they mind the halts too
            delay = period.halts_cost + period.shared_cost / period.expected_departures
            wait = int64(delay / period.riders / tables.prices.tick)
        wait += int64(tables.prices.wait * period.crowding_s)
        tables.slots.wait[slot, number], in_order = wait, slot * _NEXT_IN_ORDER
        tables.slots.surcharge[slot, number] = in_order if tables.twin.takes_first_line else wait


@inline_kernel
def _note_departures(tables: SketchTables) -> None:
    for periods in tables.services.periods:
        for period in periods:
            period.last_departures = period.departures


@leaf_kernel
def _total_cost(tables: SketchTables) -> float:
    """Run the buses for the journeys as they are booked, with the change."""
    services = tables.services
    for slot, line in enumerate(services.lines):
        if tables.ledger.is_touched[slot] or line.is_stale:
            services.lines_before[slot] = line
            _copy(services.periods[slot], services.periods_before[slot])
            sum_up(services, tables.slots, tables.ledger.moves, tables.terms, slot)
            run_cheapest(line, services.periods[slot], tables.terms)
            line.is_stale = False
    if not limit_fleet(services, tables.terms):
        return np.inf
    tick = tables.prices.tick * tables.terms.rider_share
    cost = tables.walkers_cost + cost_off_buses(tables.ledger, tables.curve, tick)
    for line in services.lines:
        cost += line.cost
    return cost


@inline_kernel
def _close(tables: SketchTables, keep: bool) -> None:
    """Keep the change that was just priced, or drop it."""
    if not keep:
        _restore(tables.services, tables.slots, tables.ledger)
    close_books(tables.ledger, tables.slots, keep)


@inline_kernel
def _keep_unpriced(tables: SketchTables) -> None:
    _outdate(tables.services, tables.ledger)
    close_books(tables.ledger, tables.slots, True)


@leaf_kernel
def _restore(services: Services, slots: Slots, ledger: Ledger) -> None:
    """Give the set's lines the buses that they had. The line on trial keeps its departures."""
    for slot, line in enumerate(slots.lines):
        if ledger.is_touched[slot] and line.is_in:
            services.lines[slot] = services.lines_before[slot]
            _copy(services.periods_before[slot], services.periods[slot])
        else:
            services.lines[slot].is_stale |= ledger.is_touched[slot]


@inline_kernel
def _copy(records: Array, into: Array) -> None:
    for place, record in enumerate(records):
        into[place] = record


@leaf_kernel
def _outdate(services: Services, ledger: Ledger) -> None:
    """Have the buses of the lines that the change touches run again at the next price."""
    for slot, line in enumerate(services.lines):
        line.is_stale |= ledger.is_touched[slot]
