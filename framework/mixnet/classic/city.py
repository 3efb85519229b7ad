"""An instance as a city, for designers that were written for one."""

import numpy as np

from mixnet.classic.instance import Instance
from mixnet.model.arrays import offsets
from mixnet.model.demand import Demand
from mixnet.model.network import Network
from mixnet.model.paths import Paths
from mixnet.model.rules import Limits, Rules
from mixnet.routing.city import City

_MOST_REQUESTS = 20_000
"""Mumford3 has six million trips, which no designer could take one by one."""

_LEAST_REQUESTS = 1_000
"""Fractions of a trip, as in trips per minute, are scaled up to so many."""

_LONGEST_LINK_MIN = 240
"""A city refuses streets that take days. Longer times, perhaps in seconds, shrink in proportion."""

_METRES_PER_MIN = 400
_WALK_FACTOR = 5
_START_S, _HOUR_S = 8 * 3600, 3600


def city_of(instance: Instance) -> City:
    """Return a city in which nobody walks, and whose hour of requests follows the trips."""
    start, end = np.nonzero(instance.is_link)
    link_min = instance.link_min[start, end]
    drive_s = 60 * link_min / max(link_min.max() / _LONGEST_LINK_MIN, 1)
    x, y = instance.layout.T
    span = np.hypot(x[start] - x[end], y[start] - y[end]).mean()
    scale = _METRES_PER_MIN * drive_s.mean() / 60 / span if span else 1
    network = Network(
        ids=instance.ids,
        x=x * scale,
        y=y * scale,
        from_node=start,
        to_node=end,
        drive_s=drive_s,
        walk_s=_WALK_FACTOR * drive_s,
    )
    rules = Rules(limits=Limits(max_walk_min=0))
    return City.of(network, network.drivable, _requests(instance), rules)


def shortest_paths(instance: Instance, demand: Demand) -> Paths:
    """Return what stands in for the tracked paths."""
    ends = zip(demand.origin.tolist(), demand.destination.tolist(), strict=True)
    paths = [instance.shortest_path(*pair) for pair in ends]
    return Paths(offsets([len(path) for path in paths]), np.concatenate(paths))


def _requests(instance: Instance) -> Demand:
    """Sample at even steps through the pairs, so that each gets its share to within one."""
    trips = instance.trips.ravel()
    least = 1 if np.all(trips % 1 == 0) else _LEAST_REQUESTS
    count = int(np.clip(trips.sum(), least, _MOST_REQUESTS))
    pairs = np.searchsorted(np.cumsum(trips), (np.arange(count) + 0.5) * trips.sum() / count)
    pairs = np.random.default_rng(0).permutation(pairs)  # the same for every seed
    origin, destination = np.divmod(pairs, instance.node_count)
    time_s = _START_S + np.arange(count) * _HOUR_S / count
    return Demand(ids=range(count), origin=origin, destination=destination, time_s=time_s)
