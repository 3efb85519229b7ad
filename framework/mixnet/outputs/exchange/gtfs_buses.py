"""The fixed lines as rows of a GTFS feed."""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from mixnet.outputs.exchange.calendar import clock
from mixnet.outputs.exchange.directions import Direction, directions
from mixnet.outputs.exchange.feed_ids import feed_ids
from mixnet.outputs.exchange.places import Places
from mixnet.results.run import Run

Rows: TypeAlias = Iterator[tuple[str, dict[str, Any]]]
"""Rows, each with the name of its table."""

AGENCY, SERVICE = "mixnet", "daily"
BUS = 3
REGULAR, NOBODY, BOOKED = 0, 1, 2  # values of pickup_type and drop_off_type


def bus_rows(run: Run, places: Places) -> Rows:
    """Yield a route per line, and per direction a trip that repeats at each period's headway."""
    ways = directions(run)
    route_ids = feed_ids((way.line_id for way in ways), "line")
    stop_ids = feed_ids((way.nodes[at] for way in ways for at in _calls(way)), "node")
    dwell_s = run.summary["scenario"]["buses"]["dwell_s"]
    for name in route_ids.values():
        route = {"route_id": name, "agency_id": AGENCY, "route_short_name": name}
        yield "routes", route | {"route_type": BUS}
    for name, (lon, lat) in zip(stop_ids.values(), places.points(list(stop_ids)), strict=True):
        stop = {"stop_id": name, "stop_name": f"Node {name}"}
        yield "stops", stop | {"stop_lat": lat, "stop_lon": lon}
    for way in ways:
        route_id = route_ids[way.line_id]
        trip_id = f"{route_id}:{way.number}"
        trip = {"route_id": route_id, "service_id": SERVICE, "trip_id": trip_id}
        yield "trips", trip | {"direction_id": way.number, "shape_id": trip_id}
        yield from _stop_times(way, trip_id, stop_ids, dwell_s)
        yield from _frequencies(way, trip_id)
        for sequence, (lon, lat) in enumerate(places.path(way.line_id, way.number)):
            point = {"shape_pt_lat": lat, "shape_pt_lon": lon, "shape_pt_sequence": sequence}
            yield "shapes", {"shape_id": trip_id} | point


def _calls(way: Direction) -> list[int]:
    """A trip lists its termini even where nobody uses them, since it needs two stops."""
    return sorted({0, *np.flatnonzero(way.is_stop).tolist(), len(way.nodes) - 1})


def _stop_times(way: Direction, trip_id: str, stop_ids: dict[str, str], dwell_s: float) -> Rows:
    """The bus stands at each stop for as long as the line's buses do on average."""
    stand_s = dwell_s * (way.boardings + way.alightings) / way.periods["departures"].sum()
    depart_s = way.periods["start_s"].min() + way.drive_s + np.cumsum(stand_s) - stand_s[0]
    arrive_s = np.maximum(depart_s - stand_s, np.append(depart_s[0], depart_s[:-1]))
    for at in _calls(way):
        access = REGULAR if way.is_open[at] else NOBODY
        call = {
            "trip_id": trip_id,
            "stop_sequence": at,
            "stop_id": stop_ids[way.nodes[at]],
            "arrival_time": clock(arrive_s[at]),
            "departure_time": clock(depart_s[at]),
            "pickup_type": access,
            "drop_off_type": access,
            "timepoint": 0,
        }
        yield "stop_times", call


def _frequencies(way: Direction, trip_id: str) -> Rows:
    """Headways are rounded up: rounded down, one more departure would fit into the period."""
    for period in way.periods.itertuples():
        span = {"start_time": clock(period.start_s), "end_time": clock(period.end_s)}
        headway = {"headway_secs": math.ceil(round(period.headway_s, 3)), "exact_times": 0}
        yield "frequencies", {"trip_id": trip_id} | span | headway
