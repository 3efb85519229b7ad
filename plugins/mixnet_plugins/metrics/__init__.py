"""Figures that every run reports beside its costs."""

import mixnet
from mixnet_plugins.metrics.cost_spread import CostSpread
from mixnet_plugins.metrics.vehicle_km import VehicleKm


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    """Return the built-in metrics."""
    return [VehicleKm, CostSpread]
