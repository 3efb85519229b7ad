"""The nodes at which riders may board and alight."""

import numpy as np

import mixnet
from mixnet.kernels import Array, Reach, kernel


def meeting_points(batch: mixnet.Batch, ends: Array, most: int) -> Array:
    """Return a row of nodes on the roads for each of `ends`: the nearest first, then -1 to fill.

    Each node's row is worked out once per simulation.
    """
    reach, network = batch.walks.reach(ends), batch.roads.network
    width = min(most, int((reach.stop[ends] - reach.start[ends]).max()))
    key = f"meeting_points_{most}"
    known = batch.memory.get(key)
    if known is None or known.shape[1] < width:
        known = batch.memory[key] = np.full((network.node_count, width), -1, np.int32)
    limits = batch.rules.limits
    radius_s = float(min(limits.max_walk_s, limits.max_delay_s))
    _thin(reach, batch.roads.nearest, network.xy_m, ends, most, radius_s, known)
    return known[ends]


@kernel
def _thin(
    reach: Reach, nearest: Array, xy_m: Array, ends: Array, most: int, radius_s: float, known: Array
) -> None:
    """Choose points along a spiral, so that they cover short walks and long, in all directions.

    Each is the node farthest from those chosen so far, within a walk that grows to `radius_s`.
    Where that walk holds no new node, it is the nearest new one.
    """
    for end in ends:
        if known[end, 0] >= 0:
            continue
        first, count = reach.start[end], reach.stop[end] - reach.start[end]
        gap_m2 = np.full(count, np.inf)
        known[end, 0] = nearest[end]
        for turn in range(1, known.shape[1]):
            last, best = known[end, turn - 1], -1
            for place in range(count):
                node = reach.node[first + place]
                east_m, north_m = xy_m[node, 0] - xy_m[last, 0], xy_m[node, 1] - xy_m[last, 1]
                is_open = node != last and nearest[node] == node
                gap_m2[place] = min(gap_m2[place], east_m**2 + north_m**2) if is_open else -1.0
                within = reach.walk_s[first + place] * (most - 1) <= radius_s * turn
                if gap_m2[place] >= 0 and (best < 0 or (within and gap_m2[place] > gap_m2[best])):
                    best = place
            if best < 0:
                break
            known[end, turn] = reach.node[first + best]
