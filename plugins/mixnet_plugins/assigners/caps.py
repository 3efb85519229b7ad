"""The options that both assigners have, each a cap on the search that can be lifted."""

import attrs

import mixnet
from mixnet_plugins.assigners.requests import BatchTables, Requests
from mixnet_plugins.assigners.routes import Plans, Pooling
from mixnet_plugins.assigners.screening import Screen

_NO_CAP = 2**31 - 1


def cap(option: int | None) -> int:
    """Return an option as kernels take it."""
    return _NO_CAP if option is None else min(option, _NO_CAP)


@attrs.frozen(kw_only=True)
class Caps:
    """How many meeting points and vehicles a request is tried with."""

    max_meeting_points: int | None = mixnet.option(
        32, "Nodes to try at each end of a trip. None: all within the walking limit.", at_least=1
    )
    max_nearby: int | None = mixnet.option(
        384,
        "Busy vehicles to consider for a request, and idle ones, the nearest first. None: all.",
        at_least=1,
    )
    max_vehicles: int | None = mixnet.option(
        12, "Vehicles that fit a request to choose among. None: all.", at_least=1
    )
    max_tries: int | None = mixnet.option(
        64, "Vehicles to try for a request, once one fits. None: all.", at_least=1
    )

    def _tables(self, batch: mixnet.Batch) -> BatchTables:
        pooling = Pooling.of(batch)
        requests = Requests.of(batch, pooling, cap(self.max_meeting_points), cap(self.max_nearby))
        return BatchTables(pooling, Plans.of(batch, pooling), requests)

    @property
    def _screen(self) -> Screen:
        return Screen(cap(self.max_vehicles), cap(self.max_tries))
