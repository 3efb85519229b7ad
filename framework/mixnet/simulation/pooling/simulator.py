"""The rolling horizon: collect requests, ask the assigner, move the vehicles, and again."""

from collections.abc import Callable

import attrs
import numpy as np

from mixnet.interfaces.assigner import Assigner
from mixnet.interfaces.solver import Solver
from mixnet.model.arrays import Array, floats, ints
from mixnet.routing.city import TOLERANCE_S, City
from mixnet.simulation.pooling.dispatcher import Dispatcher
from mixnet.simulation.pooling.outcome import Outcome


@attrs.frozen(eq=False, kw_only=True)
class Trips:
    """What the on-demand service is asked for. A trip's two ends lie nearest to different nodes.

    A trip is requested at `time_s`; or, where `after` is not -1, `time_s` seconds after the trip
    with that number has reached its destination.
    """

    origin: Array = attrs.field(converter=ints)
    destination: Array = attrs.field(converter=ints)
    time_s: Array = attrs.field(converter=floats)
    after: Array = attrs.field(converter=ints)


def simulate(
    city: City,
    trips: Trips,
    assigner: Assigner,
    solver: Solver,
    rng: np.random.Generator,
    on_progress: Callable[[int, int], None],
) -> Outcome:
    """Serve all trips, starting with no vehicles."""
    _require_servable(city, trips)
    count, requests = len(trips.origin), _Requests(city, trips)
    dispatcher = Dispatcher(city, assigner, solver, rng)
    by_limit_s, alone_s = city.allowed_s(trips.origin, trips.destination)
    city.walks.reach(np.concatenate([trips.origin, trips.destination]))
    now_s, done = -np.inf, 0
    while done < count:
        now_s = requests.next_batch_s(now_s)
        requests.release_followers(dispatcher.vehicles.advance(now_s))
        riders = requests.take_due(now_s)
        if not len(riders):
            continue
        ends, time_s = (trips.origin[riders], trips.destination[riders]), requests.time_s[riders]
        deadline_s = city.deadline_s(time_s, by_limit_s[riders], alone_s[riders])
        dispatcher.assign(now_s, riders, *ends, time_s, deadline_s)
        done += len(riders)
        on_progress(done, count)
    return Outcome.of(dispatcher.vehicles.finish(), requests.time_s)


def _require_servable(city: City, trips: Trips) -> None:
    """Assigners rely on it that a vehicle of one's own can make any trip."""
    ends = np.stack([trips.origin, trips.destination])
    too_far = city.roads.nearest_walk_s[ends] > city.rules.limits.max_walk_s + TOLERANCE_S
    unfit = np.flatnonzero(too_far.any(axis=0) | np.equal(*city.roads.nearest[ends]))
    if len(unfit):
        raise ValueError(
            f"trip {unfit[0]} cannot be served: its ends must be within the walking limit of the"
            " roads, and nearest to different nodes"
        )


class _Requests:
    """When each trip is requested, as far as that is known yet."""

    def __init__(self, city: City, trips: Trips) -> None:
        self._city, self._trips = city, trips
        followers = np.flatnonzero(trips.after >= 0)
        self._unreleased = len(followers)
        self._follower = np.full(len(trips.after), -1)
        self._follower[trips.after[followers]] = followers
        self.time_s = np.where(trips.after >= 0, np.inf, trips.time_s)
        self._due_s = city.assigned_s(self.time_s)

    def next_batch_s(self, now_s: float) -> float:
        """Skip batches in which nothing is due, unless a follower could turn up in them."""
        if self._unreleased and now_s > -np.inf:
            midway_s = floats(now_s + self._city.rules.on_demand.batch_s / 2)
            return float(self._city.assigned_s(midway_s))
        return float(self._due_s.min())

    def release_followers(self, visits: Array) -> None:
        """Fix the request time of the trips that follow those just dropped off."""
        if not self._unreleased:
            return
        drops = visits[visits["change"] < 0]
        drops = drops[self._follower[drops["rider"]] >= 0]
        walk_s = self._city.walks.walk_s(self._trips.destination[drops["rider"]], drops["node"])
        followers = self._follower[drops["rider"]]
        time_s = np.round(drops["depart_s"] + walk_s + self._trips.time_s[followers], 3)
        self.time_s[followers], self._due_s[followers] = time_s, self._city.assigned_s(time_s)
        self._unreleased -= len(followers)

    def take_due(self, now_s: float) -> Array:
        """Return the trips that the batch at `now_s` handles."""
        riders = np.flatnonzero(self._due_s <= now_s)
        self._due_s[riders] = np.inf
        return riders
