"""Trips as any format gives them, and their placing on a network."""

import logging
from pathlib import Path

import attrs
import numpy as np
import pyarrow as pa

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.selection import choose_sample, choose_times
from mixnet.inputs.sieve import Sieve
from mixnet.inputs.snapping import Points, snap
from mixnet.inputs.table import require_few_rows
from mixnet.inputs.times import DAY_S
from mixnet.model.arrays import Array
from mixnet.model.demand import Demand
from mixnet.model.network import Network

__all__ = ["Points", "Trips", "build_demand"]

_log = logging.getLogger(__name__)

_SUSPICIOUS_GAP_DAYS = 7
_FIXES = {
    "bad_time": "Write times as seconds, as 08:30:00 or as 2024-01-31 08:30:00.",
    "other_date": "Set demand.date to a day that has trips.",
    "outside_window": "Set demand.window_h to hours that have trips.",
    "bad_coordinates": "Give both ends of each trip their two coordinates.",
    "unknown_node": "Spell the nodes as the network does, leading zeros included.",
    "too_far": "Check that the trips lie in this city and that demand.crs and network.crs"
    " are right, or raise demand.max_snap_m.",
    "unreachable": "Use nodes that vehicles can reach and leave, or raise limits.max_walk_min.",
    "same_node": "Each trip must end at another node than it starts at.",
}


@attrs.frozen(eq=False, kw_only=True)
class Trips:
    """Every trip in `files`, the unusable ones included.

    The ends are points, or positions of nodes with -1 for an unknown one. `time_s` is NaN where
    unknown. It counts from 1970 if the trips are `dated`, and from midnight otherwise, on the
    city's clocks. `offset_s` is how far those are ahead of UTC, where that is known.
    """

    files: tuple[Path, ...]
    ids: Array
    origin: Points | Array
    destination: Points | Array
    time_s: Array
    dated: bool
    offset_s: Array | None = None
    columns: dict[str, Array] = attrs.Factory(dict)
    account: Account = attrs.Factory(Account)


def build_demand(trips: Trips, context: DemandContext) -> Demand:
    """Return the chosen, usable trips in order of time. The others go into `trips.account`."""
    settings, source = context.settings, context.settings.path
    require_few_rows(len(trips.ids), source)
    sieve = Sieve(len(trips.ids))
    sieve.drop("bad_time", np.isnan(trips.time_s))
    clock_s = choose_times(trips.time_s, trips.dated, settings, sieve, trips.account)
    if isinstance(trips.origin, Points) and isinstance(trips.destination, Points):
        points = trips.origin, trips.destination
        origin, destination = snap(points, context, sieve, trips.account)
    else:
        origin, destination = ends = np.array([trips.origin, trips.destination])
        _check_nodes(ends, context.network, context.max_walk_s, sieve)
    sieve.drop("same_node", origin == destination)
    if not sieve.kept.any():
        raise _nothing_usable(source, sieve.dropped)
    choose_sample(settings.sample_share, context.rng, sieve)
    rows = np.flatnonzero(sieve.kept)
    time_s = _elapsed_s(clock_s[rows], None if trips.offset_s is None else trips.offset_s[rows])
    if trips.dated and not settings.date:
        time_s -= time_s.min() // DAY_S * DAY_S
    order = np.argsort(time_s, kind="stable")
    rows = rows[order]
    demand = Demand(
        # Arrow makes the strings anew in their order, which speeds up every pass over them.
        ids=pa.array(trips.ids).take(rows).to_numpy(zero_copy_only=False),
        origin=origin[rows],
        destination=destination[rows],
        time_s=time_s[order],
        columns={name: column[rows] for name, column in trips.columns.items()},
    )
    _warn_of_stray_dates(demand, source)
    for reason, dropped in sieve.rows.items():
        trips.account.drop(reason, trips.ids[dropped])
    return demand


def _elapsed_s(clock_s: Array, offset_s: Array | None) -> Array:
    """Keep the first trip's clock running, so that a change of the clocks adds or takes no hour."""
    if offset_s is None:
        return clock_s
    return clock_s - (offset_s - offset_s[np.argmin(clock_s - offset_s)])


def _check_nodes(ends: Array, network: Network, max_walk_s: float, sieve: Sieve) -> None:
    _, walk_s = network.nearest_on_foot(network.nodes_of(network.drivable))
    sieve.drop("unknown_node", ends.min(axis=0) < 0)
    sieve.drop("unreachable", walk_s[ends].max(axis=0) > max_walk_s)


def _warn_of_stray_dates(demand: Demand, source: object) -> None:
    """A single wrong date, which taxi records often hold, would stretch a run over years."""
    gap_days = np.diff(demand.time_s) / DAY_S
    if np.any(gap_days > _SUSPICIOUS_GAP_DAYS):
        at = int(gap_days.argmax())
        _log.warning(
            "%s: %s days pass between the trips '%s' and '%s'. If a date is wrong, remove its row.",
            source,
            f"{gap_days[at]:,.0f}",
            *demand.ids[at : at + 2],
        )


def _nothing_usable(source: object, dropped: dict[str, int]) -> InputError:
    if not dropped:
        return InputError(f"{source} holds no trips. Check demand.path.")
    counts = ", ".join(f"{reason}: {count:,}" for reason, count in dropped.items())
    faults = [reason for reason in dropped if reason not in ("other_date", "outside_window")]
    late = [reason for reason in faults if reason != "bad_time"]
    # Where chosen trips are left, the choice is not to blame for their loss.
    fix = _FIXES[max(faults if late else dropped, key=lambda reason: dropped[reason])]
    return InputError(f"{source}: no trip is usable ({counts}). {fix}")
