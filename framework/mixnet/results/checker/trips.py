"""The buses of a simulated run drive their lines as the streets allow, one trip after another."""

import attrs
import numpy as np
import pandas as pd

from mixnet.model.arrays import Array
from mixnet.model.buses import Buses
from mixnet.model.record import Record
from mixnet.results.checker.faults import SLACK_S, Faults, in_time
from mixnet.results.checker.lines import Cycles
from mixnet.results.city import nodes_of
from mixnet.results.lookup import ends_group, positions, starts_group

HALTS = "bus_stop_times"


@attrs.frozen(eq=False, kw_only=True)
class Halts:
    """The rows of bus_stop_times.csv. `trip` indexes `trip_ids`; `place` is a row of lines.csv."""

    trip_ids: pd.Index
    trip: Array
    bus: Array
    place: Array
    arrive_s: Array
    depart_s: Array
    load: Array
    capacity: Array

    def find(self, trip: Array, place: Array, *, or_before: bool = False) -> Array:
        """Return the halt of each trip at a place, or -1. `or_before` takes its latest by then."""
        size = max(self.place.max(initial=0), place.max(initial=0)) + 1
        row = np.searchsorted(self.trip * size + self.place, trip * size + place, side="right") - 1
        found_trip, found_place = (np.append(each, -1)[row] for each in (self.trip, self.place))
        return np.where((found_trip == trip) & (or_before | (found_place == place)), row, -1)


def checked_halts(run: Record, cycles: Cycles, rules: Buses, faults: Faults) -> Halts | None:
    """Return the halts, or None unless they form whole trips along the lines."""
    table, buses = run.bus_stop_times, run.buses
    assert table is not None and buses is not None
    trip, trip_ids = pd.factorize(table["trip_id"])
    bus = positions(table["bus_id"], buses["bus_id"])
    halts = Halts(
        trip_ids=trip_ids,
        trip=trip,
        bus=bus,
        place=cycles.rows(table["line_id"], table["direction"], table["sequence"]),
        **{name: table[name].to_numpy(float) for name in ("arrive_s", "depart_s", "load")},
        capacity=buses["capacity"].to_numpy()[bus],
    )
    _check_buses(run, buses, bus, rules, faults)
    is_own = table["line_id"].to_numpy() == buses["line_id"].to_numpy()[bus]
    faults.require(is_own, "A bus runs on another line than its own", HALTS)
    if not _check_places(run, halts, cycles, faults):
        return None
    _check_speeds(halts, cycles, faults)
    _check_chains(halts, cycles, rules, faults)
    _check_departures(run, table[starts_group(trip)], faults)
    return halts


def _check_buses(
    run: Record, buses: pd.DataFrame, used: Array, rules: Buses, faults: Faults
) -> None:
    planned = run.frequencies.groupby("line_id")["capacity"].max()
    size = buses["capacity"].to_numpy()
    is_on_sale = True if rules.sizes == "any" else np.isin(size, rules.sizes)
    holds = {
        "A bus makes no trip": np.bincount(used, minlength=len(buses)) > 0,
        "A bus is not of its line's size": size == planned.reindex(buses["line_id"]).to_numpy(),
        "A bus is of a size that cannot be bought": is_on_sale & (size <= rules.max_capacity),
    }
    faults.require_all(holds, "buses")


def _check_places(run: Record, halts: Halts, cycles: Cycles, faults: Faults) -> bool:
    is_there = np.append(cycles.node, -1)[halts.place] == nodes_of(run, HALTS, "node")
    if not faults.require(is_there, "A halt is not at its place on the line", HALTS):
        return False
    way = cycles.way
    is_first, is_last = starts_group(halts.trip), ends_group(halts.trip)
    goes_on = (
        (halts.place > np.roll(halts.place, 1))
        & (way[halts.place] == np.roll(way[halts.place], 1))
        & (halts.bus == np.roll(halts.bus, 1))
    )
    is_open = run.lines["is_open"].to_numpy()[halts.place] == 1
    holds = {
        "A trip's rows do not stand together": np.diff(halts.trip, prepend=0) >= 0,
        "A trip does not go on along its line with one bus": is_first | goes_on,
        "A trip does not start at a terminus": ~is_first | starts_group(way)[halts.place],
        "A trip does not end at a terminus": ~is_last | ends_group(way)[halts.place],
        "A bus halts where there is no stop": is_first | is_last | is_open,
    }
    return faults.require_all(holds, HALTS)


def _check_speeds(halts: Halts, cycles: Cycles, faults: Faults) -> None:
    rows = np.flatnonzero(~starts_group(halts.trip))
    drive_s = cycles.offset_s[halts.place[rows]] - cycles.offset_s[halts.place[rows - 1]]
    due_s, arrive_s = halts.depart_s[rows - 1] + drive_s, halts.arrive_s[rows]
    fault = "A bus is faster than its streets allow"
    faults.require(in_time(due_s, arrive_s), fault, HALTS, rows, earliest_s=due_s)
    fault = "A bus is slower than its streets explain"
    faults.require(in_time(arrive_s, due_s), fault, HALTS, rows, due_s=due_s)


def _check_chains(halts: Halts, cycles: Cycles, rules: Buses, faults: Faults) -> None:
    """Each trip starts where and after its bus's last one ended, and each cycle has its layover."""
    first, last = np.flatnonzero(starts_group(halts.trip)), np.flatnonzero(ends_group(halts.trip))
    in_turn = np.lexsort((halts.arrive_s[first], halts.bus[first]))
    first, last = first[in_turn], last[in_turn]
    start_s, end_s, node = halts.arrive_s[first], halts.depart_s[last], cycles.node[halts.place]
    is_new, free_s = starts_group(halts.bus[first]), np.roll(end_s, 1)
    is_free = is_new | in_time(free_s, start_s)
    faults.require(is_free, "A bus is in two places at once", HALTS, first, free_s=free_s)
    is_there = is_new | (node[first] == np.roll(node[last], 1))
    faults.require(is_there, "A trip starts elsewhere than its bus's last one ended", HALTS, first)

    is_back = cycles.way[halts.place[first]] % 2 == 1
    starts_cycle = is_new | ~is_back
    in_service_s = np.bincount(np.cumsum(starts_cycle) - 1, end_s - start_s)
    rested_s = np.roll(start_s[starts_cycle] + (1 + rules.layover_share) * in_service_s, 1)
    # A bus that enters service on the way back comes rested. A cycle's time is made of four
    # rounded ones, and the layover can double their error.
    is_exempt = (is_new | ~is_free)[starts_cycle] | np.roll(is_back[starts_cycle], 1)
    has_rested = is_exempt | in_time(rested_s - 3 * SLACK_S, start_s[starts_cycle])
    fault = "A bus starts a cycle before its layover is over"
    faults.require(has_rested, fault, HALTS, first[starts_cycle], earliest_s=rested_s)


def _check_departures(run: Record, trips: pd.DataFrame, faults: Faults) -> None:
    """Trips may run late and so slip into another period, but none is left out."""
    rows = np.flatnonzero(run.lines["sequence"] == 0)
    ways = pd.MultiIndex.from_frame(run.lines[["line_id", "direction"]].iloc[rows])
    made = trips.groupby(["line_id", "direction"]).size().reindex(ways, fill_value=0).to_numpy()
    planned = run.frequencies.groupby("line_id")["departures"].sum()
    due = planned.reindex(ways.get_level_values(0), fill_value=0).to_numpy()
    fault = "A line makes fewer trips than it has departures"
    faults.require(made >= due, fault, "lines", rows, trips=made, departures=due)
