"""Each direction of each line, with all that the tables say about it."""

from collections import Counter
from itertools import pairwise

import attrs
import numpy as np
import pandas as pd

from mixnet.model.arrays import Array
from mixnet.results.run import Run


@attrs.frozen(eq=False, kw_only=True)
class Direction:
    """The arrays have an entry per node. `drive_s` counts from the first, with no time at stops.

    `periods` are the line's rows of the frequencies, with their `headway_s`.
    """

    line_id: str
    number: int
    nodes: list[str]
    is_stop: Array
    is_open: Array
    drive_s: Array
    boardings: Array
    alightings: Array
    periods: pd.DataFrame


def directions(run: Run) -> list[Direction]:
    """Return them in the order of the run's lines."""
    arcs, rides = run.arcs[run.arcs["kept"] == 1], run.legs[run.legs["mode"] == "bus"]
    arc_s = arcs.groupby(["from_node", "to_node"])["drive_s"].min().to_dict()
    on, off = (
        Counter(zip(rides["service_id"], rides["direction"], rides[end], strict=True))
        for end in ("board_sequence", "alight_sequence")
    )
    periods = run.frequencies.sort_values("start_s")
    periods["headway_s"] = (periods["end_s"] - periods["start_s"]) / periods["departures"]
    found = []
    for (line_id, number), rows in run.lines.groupby(["line_id", "direction"], sort=False):
        places = [(line_id, number, sequence) for sequence in rows["sequence"]]
        direction = Direction(
            line_id=line_id,
            number=int(number),
            nodes=rows["node"].tolist(),
            is_stop=rows["is_stop"].to_numpy(bool),
            is_open=rows["is_open"].to_numpy(bool),
            drive_s=np.cumsum([0, *(arc_s[ends] for ends in pairwise(rows["node"]))]),
            boardings=np.array([on[place] for place in places]),
            alightings=np.array([off[place] for place in places]),
            periods=periods[periods["line_id"] == line_id],
        )
        found.append(direction)
    return found
