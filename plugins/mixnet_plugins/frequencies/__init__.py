"""Frequency setters: how many departures each line has in each period."""

import mixnet
from mixnet_plugins.frequencies.fixed_headway import FixedHeadway
from mixnet_plugins.frequencies.min_cost import MinCost


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    """Return the built-in frequency setters."""
    return [MinCost, FixedHeadway]
