"""The journeys that a search has found, as a table to pick from."""

from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np

from mixnet.journeys.graph import TransitGraph
from mixnet.journeys.times import JourneyTimes, journey_times
from mixnet.model.arrays import Array, ints, seconds
from mixnet.model.rides import Rides
from mixnet.routing.city import City
from mixnet.service.lines import Route


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Alternatives:
    """A row per journey, by `request` and then by line. `cost` is at the prices of the search.

    `journeys` has the places of boarding and alighting of each ride, and -1 where there is none.
    `wait_s` is what the prices expect. `times` has `walk_s`, `ride_s`, `transfers`, and the drives
    `before_s` and `after_s` of the vehicles that feed it.
    """

    request: Array
    kind: Array
    cost: Array
    wait_s: Array
    journeys: Array
    _city: City
    _routes: Sequence[Route]
    _graph: TransitGraph

    def __len__(self) -> int:
        return len(self.request)

    @property
    def line(self) -> Array:
        """The line of each journey's first ride."""
        return self._graph.line[self.journeys[:, 0, 0]]

    @cached_property
    def times(self) -> JourneyTimes:
        """What each journey takes."""
        first = self._graph.rides(self.journeys).is_first
        return journey_times(self._city, self._routes, self.rides(), first)

    def take(self, rows: Array) -> "Alternatives":
        """Return the given rows (a mask or positions) alone."""
        columns = "request", "kind", "cost", "wait_s", "journeys"
        return attrs.evolve(self, **{name: getattr(self, name)[rows] for name in columns})

    def best(self, *keys: Array) -> "Alternatives":
        """Return each request's row with the least first key, then the least second, and so on."""
        order = np.lexsort((*keys[::-1], self.request))
        return self.take(order[np.diff(self.request[order], prepend=-1) != 0])

    def rides(self) -> Rides:
        """Return the rides of all rows: a plugin's answer, once each request has one row."""
        rides = self._graph.rides(self.journeys)
        before, after = (
            np.isin(self.kind, (end, "fed_both")) for end in ("fed_before", "fed_after")
        )
        return attrs.evolve(
            rides,
            request=self.request[rides.request],
            on_demand_before=rides.is_first & before[rides.request],
            on_demand_after=rides.is_last & after[rides.request],
        )


@attrs.frozen(eq=False, kw_only=True)
class Coverage:
    """The requests that can make one ride on a route, each with its cheapest pair of positions.

    `walk_s` adds up both walks. `drive_s` leaves out the time at stops.
    """

    request: Array = attrs.field(converter=ints)
    board: Array = attrs.field(converter=ints)
    alight: Array = attrs.field(converter=ints)
    walk_s: Array = attrs.field(converter=seconds)
    drive_s: Array = attrs.field(converter=seconds)

    def rides(self, line: int) -> Rides:
        """Return a ride for each of these requests, on the route that has the index `line`."""
        lines = np.full(len(self.request), line)
        return Rides(request=self.request, line=lines, board=self.board, alight=self.alight)
