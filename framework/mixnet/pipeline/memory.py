"""Refuse a city that will not fit, before its memory is taken."""

import os
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.limits import Sizes
from mixnet.model.demand import Demand
from mixnet.model.network import Network
from mixnet.routing.city import City
from mixnet.routing.roads import MAX_TABLE_BYTES
from mixnet.routing.walks import Walks

_VARIABLE = "MIXNET_MAX_MEMORY_GB"
_DAY_S = 86_400
_SAMPLED_ENDS = 64  # of trips, whose surroundings on foot stand for those of all
_PROGRAM_BYTES = 4e8
_BYTES_PER_NODE = 3000
_BYTES_PER_REQUEST = 2500
_BYTES_PER_DRIVE_TIME = 4
_BYTES_PER_WALK = 16  # a node and a time, held twice while their arrays grow


def require_memory(city: City) -> None:
    """Raise InputError if the run is expected to need more memory than there is."""
    parts = _expected_bytes(city.network, city.demand, city.walks, len(city.roads.nodes))
    limit = allowed_bytes()
    if sum(parts.values()) > limit:
        shares = ", ".join(f"{size / 1e9:.1f} for {name}" for name, size in parts.items())
        raise InputError(
            f"This run needs about {sum(parts.values()) / 1e9:.1f} GB ({shares}), and"
            f" {limit / 1e9:.1f} GB will fit. Lower limits.max_walk_min or demand.sample_share,"
            f" cut the map with network.bbox, or set {_VARIABLE} to try anyway."
        )


def allowed_bytes() -> float:
    """Return what the user allows, or else the machine, its container or its shell."""
    return _stated_bytes() or min(_machine_bytes(), _process_bytes())


def processes_that_fit(network: Network, demand: Demand, max_walk_s: float) -> int:
    """Return how many processes can each make such a run beside this one. That may be none.

    The streets are not reduced yet, so the driving times are counted for all of them.
    """
    road_nodes = len(network.nodes_of(network.drivable))
    parts = _expected_bytes(network, demand, Walks(network, max_walk_s), road_nodes)
    room = (_stated_bytes() or _machine_bytes()) - _PROGRAM_BYTES
    return int(np.clip(room / sum(parts.values()), 0, sys.maxsize // 2))


def require_short_span(demand: Demand, sizes: Sizes) -> None:
    """Raise InputError if the trips span so many days that their periods would fill the memory."""
    order = np.argsort(demand.time_s)
    days = demand.time_s[order] / _DAY_S
    if days[-1] - days[0] > sizes.max_days:
        before, after = demand.ids[order[np.diff(days).argmax() :][:2]]
        raise InputError(
            f"The trips span {days[-1] - days[0]:,.0f} days, with the longest gap between the trips"
            f" '{before}' and '{after}'. Correct a wrong date, keep one day with demand.date, or"
            " raise sizes.max_days."
        )


def _expected_bytes(
    network: Network, demand: Demand, walks: Walks, road_nodes: int
) -> dict[str, float]:
    """Return the memory that a run takes, by part. Walks are measured on a sample of trip ends."""
    ends = np.union1d(demand.origin, demand.destination)
    sample = ends[:: max(1, len(ends) // _SAMPLED_ENDS)]
    reach = walks.reach(sample)
    walk_count = len(ends) * np.mean(reach.stop[sample] - reach.start[sample])
    table = _BYTES_PER_DRIVE_TIME * road_nodes**2
    return {
        "walks": _BYTES_PER_WALK * float(walk_count),
        "driving times": table if table <= MAX_TABLE_BYTES else 2 * MAX_TABLE_BYTES,
        "trips": _BYTES_PER_REQUEST * len(demand),
        "streets and code": _BYTES_PER_NODE * network.node_count + _PROGRAM_BYTES,
    }


def _stated_bytes() -> float | None:
    """Return what the user allows all of a command's processes together."""
    stated = os.environ.get(_VARIABLE)
    try:
        return max(float(stated) * 1e9, 1) if stated else None
    except ValueError:
        raise InputError(f"{_VARIABLE} must be a number of GB, not {stated!r}.") from None


def _machine_bytes() -> float:
    """Return the memory of the machine, or of its container."""
    limits = [np.inf]
    with suppress(AttributeError, ValueError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_bytes()))
    return min(limits)


def _process_bytes() -> float:
    """Return the shell's limit, which each process has to itself."""
    with suppress(ImportError):  # Windows has no such limit
        import resource

        if (allowed := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            return allowed
    return np.inf
