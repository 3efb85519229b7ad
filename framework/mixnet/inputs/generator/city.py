"""The generated cities, and the scenario table that chooses one."""

from typing import Literal

import attrs
import numpy as np
import pyproj

from mixnet.inputs.generator.demand import generate_demand
from mixnet.inputs.generator.streets import direct, draw_streets
from mixnet.inputs.generator.terrain import draw_terrain
from mixnet.model.demand import Demand
from mixnet.model.network import Network
from mixnet.model.option import option
from mixnet.model.plane import WGS84

# Open steppe, so that nobody takes a generated city on a map for a real one.
_PLANE = "+proj=sterea +lon_0=65 +lat_0=47.5 +ellps=WGS84"
_SQUARE_BLOCKS_PER_NODE = 1.15
_CLASS_OF_LEVEL = ("primary", "tertiary", "residential")


@attrs.frozen(kw_only=True)
class GeneratorSettings:
    """Which city to generate."""

    city: Literal["demo", "suburban", "compact", "coastal", "metropolis"] = option(
        "demo",
        "A town of through streets, one of cul-de-sacs, a city of Utrecht's size, towns of the"
        " Sunshine Coast's size, or a whole day of a million trips on 100,000 nodes.",
    )
    nodes: int | None = option(
        None,
        "The number of nodes; the area grows with it. Unset: the city's own.",
        at_least=20,
    )
    requests: int | None = option(None, "The number of trips. Unset: the city's own.", at_least=1)
    trip_km: float | None = option(
        None, "The mean straight trip to aim at. Unset: the city's own.", above=0
    )


@attrs.frozen
class _City:
    """A kind of city. `speeds_kmh` holds one speed per street level, junctions included.

    Few `streets_per_node` leave dead ends and bends. With many, and with speeds that are alike,
    most streets carry through traffic, and so a reducer keeps them.
    """

    nodes: int
    towns: int
    block_m: float
    speeds_kmh: tuple[float, float, float]
    requests: int
    hours: tuple[int, int]
    trip_km: float
    streets_per_node: float = 1.26


_CITIES = {
    "demo": _City(1_600, 1, 190, (27, 24, 22), 2_000, (7, 9), 4.4, 2.0),
    "suburban": _City(1_200, 1, 220, (34, 23, 16), 2_000, (7, 9), 4.4),
    "compact": _City(9_600, 1, 100, (40, 25, 16), 26_897, (6, 9), 4.9),
    "coastal": _City(12_500, 5, 110, (45, 30, 20), 2_876, (5, 23), 9.6),
    "metropolis": _City(100_000, 1, 100, (30, 25, 22), 1_000_000, (5, 23), 4.9, 2.0),
}


def generate_city(
    settings: GeneratorSettings, *, walk_speed_kmh: float, seed: int
) -> tuple[Network, Demand]:
    """Return the streets and trips of a generated city. The same seed gives the same city."""
    city = _CITIES[settings.city]
    network = _network(city, settings.nodes or city.nodes, walk_speed_kmh, seed)
    demand = generate_demand(
        network,
        requests=settings.requests or city.requests,
        start_s=city.hours[0] * 3600,
        end_s=city.hours[1] * 3600,
        seed=seed,
        trip_km=settings.trip_km or city.trip_km,
    )
    return network, demand


def _network(city: _City, nodes: int, walk_speed_kmh: float, seed: int) -> Network:
    (rng,) = np.random.default_rng(seed).spawn(1)  # a stream apart from that of the trips
    terrain = draw_terrain(nodes * _SQUARE_BLOCKS_PER_NODE, city.towns, rng)
    arcs = direct(draw_streets(terrain, nodes, city.streets_per_node, rng), rng)
    xy_m = terrain.bend(arcs.points) * city.block_m
    tail, head = arcs.ends.T
    length_m = np.hypot(*(xy_m[head] - xy_m[tail]).T)
    lon, lat = pyproj.Proj(_PLANE)(xy_m[:, 0], xy_m[:, 1], inverse=True)
    return Network(
        ids=range(nodes),
        x=np.round(lon, 6),
        y=np.round(lat, 6),
        from_node=tail,
        to_node=head,
        drive_s=3.6 * length_m / np.array(city.speeds_kmh)[arcs.level],
        walk_s=3.6 * length_m / walk_speed_kmh,
        road_class=np.array(_CLASS_OF_LEVEL)[arcs.level],
        crs=WGS84,
    )
