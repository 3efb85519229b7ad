"""On-demand vehicles and the stops that lie ahead of them."""

from typing import NamedTuple

import numpy as np

from mixnet.model.arrays import Array

STOP = np.dtype(
    [
        ("rider", np.int32),
        ("node", np.int32),
        ("change", np.int64),  # 1 for a pick-up, -1 for a drop-off
        ("walk_s", np.float64),  # the rider's walk to or from this node
        ("ready_s", np.float64),  # boarding or alighting starts no earlier than this
        ("latest_s", np.float64),  # and no later than this
    ],
    align=True,
)
"""One rider boards or alights. Either takes `on_demand.dwell_s`."""


class Fleet(NamedTuple):
    """The on-demand vehicles, with an entry or a row for each.

    Vehicle `v` can set out from `node[v]` at the time `free_s[v]`. For a moving vehicle, that is
    the next node that it reaches. The stops ahead of it are `stops[v, :stop_count[v]]`.
    """

    node: Array
    free_s: Array
    stop_count: Array
    stops: Array
