"""Assigners: which on-demand vehicle takes each rider, and where they meet."""

import mixnet
from mixnet_plugins.assigners.insertion import Insertion
from mixnet_plugins.assigners.trip_vehicle import TripVehicle


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    """Return the built-in assigners."""
    return [TripVehicle, Insertion]
