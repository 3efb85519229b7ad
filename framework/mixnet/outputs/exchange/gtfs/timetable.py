"""A simulated run's trips in the terms of GTFS, which lists the stops that a bus passes too."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mixnet.model.arrays import Array
from mixnet.outputs.exchange.directions import Direction


def timetabled_trips(
    way: Direction, stop_times: pd.DataFrame
) -> Iterator[tuple[dict[str, Any], Array, Array]]:
    """Yield each trip's id and block, and when it reaches and leaves each node, earliest first."""
    own = stop_times[
        (stop_times["line_id"] == way.line_id) & (stop_times["direction"] == way.number)
    ]
    trips = sorted(own.groupby("trip_id", sort=False), key=lambda trip: trip[1]["depart_s"].iloc[0])
    for trip_id, halts in trips:
        at = halts["sequence"].to_numpy()
        latest = np.searchsorted(at, np.arange(len(way.nodes)), side="right") - 1
        depart_s = halts["depart_s"].to_numpy()[latest] + way.drive_s - way.drive_s[at[latest]]
        arrive_s = depart_s.copy()
        arrive_s[at] = halts["arrive_s"]
        yield {"trip_id": trip_id, "block_id": halts["bus_id"].iloc[0]}, arrive_s, depart_s
