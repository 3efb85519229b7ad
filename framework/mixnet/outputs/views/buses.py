"""What the charts of a simulated run's buses show."""

import numpy as np
import pandas as pd

from mixnet.model.arrays import Array
from mixnet.results.plan import planned_rides
from mixnet.results.run import Run


def loads_along(run: Run, line_id: str, profile: pd.DataFrame) -> pd.DataFrame:
    """Return a line's `load_profile` with three more columns, for its whole cycle.

    `cycle_m` is the distance from the first terminus. `planned` is the plan's riders on leaving
    each node, and `fullest` is the highest load that any one bus had there.
    """
    rides = planned_rides(run)
    rides, halts = rides[rides["line_id"] == line_id], _halts(run, line_id, profile)
    on, off = (
        np.bincount(_rows(profile, rides, f"{end}_sequence"), minlength=len(profile))
        for end in ("board", "alight")
    )
    fullest, rows = np.zeros(len(profile), np.int64), halts["row"].tolist()
    for row, next_row, load in zip(rows, rows[1:], halts["load"], strict=False):
        if load:  # a trip ends empty, so the next row is of the same trip
            fullest[row:next_row] = np.maximum(fullest[row:next_row], load)
    return profile.assign(cycle_m=_cycle_m(profile), planned=np.cumsum(on - off), fullest=fullest)


def bus_paths(run: Run, line_id: str, profile: pd.DataFrame) -> tuple[list[Array], list[Array]]:
    """Return each trip of a line, and then each stretch on which a bus was full.

    Each is a row per halt, with its time in seconds and its distance from the first terminus.
    """
    halts = _halts(run, line_id, profile)
    points = np.column_stack([halts["depart_s"], _cycle_m(profile)[halts["row"]]])
    trip = pd.factorize(halts["trip_id"])[0]
    is_full = (halts["load"] >= capacity_of(run, line_id)).to_numpy()
    ends = np.flatnonzero(np.diff(is_full, prepend=False, append=False)).reshape(-1, 2)
    trips = np.split(points, np.flatnonzero(np.diff(trip)) + 1)
    return trips, [points[first : last + 1] for first, last in ends]


def capacity_of(run: Run, line_id: str) -> int:
    """Return the size of a line's buses."""
    return int(run.frequencies["capacity"][run.frequencies["line_id"] == line_id].max())


def _halts(run: Run, line_id: str, profile: pd.DataFrame) -> pd.DataFrame:
    assert run.bus_stop_times is not None
    halts = run.bus_stop_times[run.bus_stop_times["line_id"] == line_id]
    return halts.assign(row=_rows(profile, halts, "sequence"))


def _rows(profile: pd.DataFrame, table: pd.DataFrame, sequence: str) -> Array:
    """Return the row of the profile that each row of the table names."""
    way_out = np.count_nonzero(profile["direction"] == 0)
    return (table["direction"] * way_out + table[sequence]).to_numpy(np.int64)


def _cycle_m(profile: pd.DataFrame) -> Array:
    way_out_m = profile["distance_m"][profile["direction"] == 0].max()
    return (profile["distance_m"] + profile["direction"] * way_out_m).to_numpy()
