"""Graph reducers: which streets vehicles may use."""

import mixnet
from mixnet_plugins.reducers.highway import Highway
from mixnet_plugins.reducers.none import NoReduction
from mixnet_plugins.reducers.road_class import RoadClass


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    """Return the built-in reducers."""
    return [Highway, NoReduction, RoadClass]
