"""The legs of journeys, and those kinds of leg that planned and simulated runs share."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mixnet.model.arrays import Array
from mixnet.routing.city import City
from mixnet.simulation.pooling.outcome import Outcome

MODES = ("walk", "bus", "on_demand")
WALK, BUS, ON_DEMAND = range(3)
LEG = np.dtype(
    [
        ("request", np.int64),
        ("mode", np.int64),
        ("service", np.int64),  # a vehicle, or a row of the rides
        ("from_node", np.int64),
        ("to_node", np.int64),
        ("start_s", np.float64),
        ("end_s", np.float64),
    ]
)


def legs_of(
    request: Array,
    from_node: Array,
    to_node: Array,
    start_s: Array,
    duration_s: Array,
    mode: int = WALK,
    service: Any = -1,
) -> Array:
    """Return LEG records."""
    legs = np.empty(len(request), LEG)
    times = np.round(start_s, 3), np.round(start_s + duration_s, 3)
    for name, column in zip(
        LEG.names or (), (request, mode, service, from_node, to_node, *times), strict=True
    ):
        legs[name] = column
    return legs


def in_travel_order(parts: Iterable[Array]) -> Array:
    """Return all legs by request and time, without the walks that lead nowhere."""
    legs = np.concatenate(list(parts))
    legs = legs[legs["from_node"] != legs["to_node"]]
    return legs[np.lexsort((legs["start_s"], legs["request"]))]


def on_demand_legs(
    city: City, request: Array, origin: Array, destination: Array, outcome: Outcome
) -> tuple[Array, Array, Array]:
    """Return, per on-demand trip, the walk to the vehicle, the ride, and the walk from it."""
    on, off = outcome.visits[outcome.pick_up], outcome.visits[outcome.drop_off]
    board_s = on["depart_s"] - city.rules.on_demand.dwell_s
    ride_s = off["depart_s"] - board_s
    there_s = city.walks.walk_s(origin, on["node"])
    home_s = city.walks.walk_s(destination, off["node"])
    return (
        legs_of(request, origin, on["node"], city.assigned_s(outcome.requested_s), there_s),
        legs_of(request, on["node"], off["node"], board_s, ride_s, ON_DEMAND, on["vehicle"]),
        legs_of(request, off["node"], destination, off["depart_s"], home_s),
    )


def walks_alone(city: City) -> Iterator[Array]:
    """Where no vehicle can help: one walk, or two by way of the nearest kept node."""
    request = np.flatnonzero(~city.needs_vehicle)
    origin, end = city.demand.origin[request], city.demand.destination[request]
    via = np.where(np.isfinite(city.walks.walk_s(origin, end)), end, city.roads.nearest[origin])
    there_s = city.walks.walk_s(origin, via)
    first = legs_of(request, origin, via, city.demand.time_s[request], there_s)
    yield first
    yield legs_of(request, via, end, first["end_s"], city.walks.walk_s(end, via))
