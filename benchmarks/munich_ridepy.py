"""Simulate a folder in FleetPy's layout with RidePy's C++ classes, and print what it took.

This runs in RidePy's own environment. RidePy finds shortest paths when it first needs them and
keeps them all, so the hour is simulated twice: the first pass ends what a user would wait for,
and the second is the simulation alone.
"""

import csv
import json
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

from ridepy.data_structures_cython import LocType, TransportationRequest
from ridepy.fleet_state import SlowSimpleFleetState
from ridepy.util.dispatchers_cython import BruteForceTotalTravelTimeMinimizingDispatcher
from ridepy.util.spaces_cython import Graph
from ridepy.vehicle_state_cython import VehicleState


def main(folder: Path, vehicles: int, seats: int, max_wait_s: float, max_delay_s: float) -> None:
    space = _two_way_streets(folder / "edges.csv")
    rows = _rows(folder / "requests.csv")
    requests = [_request(row, space, max_wait_s, max_delay_s) for row in rows]
    starts = {v: requests[v * len(requests) // vehicles].origin for v in range(vehicles)}
    _simulate(space, starts, seats, requests)
    process_s = time.process_time()
    simulation_s, events = _simulate(space, starts, seats, requests)
    kinds = Counter(event["event_type"] for event in events)
    found = {"process_s": process_s, "simulation_s": simulation_s, "requests": len(requests)}
    print(json.dumps(found | {"served": kinds["DeliveryEvent"]}))


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def _two_way_streets(path: Path) -> Graph:
    """RidePy's graph has no directions, so each street takes the time of its quicker one."""
    drive_s: dict[tuple[int, ...], float] = {}
    for row in _rows(path):
        ends = tuple(sorted((int(row["from_node"]), int(row["to_node"]))))
        drive_s[ends] = min(float(row["travel_time"]), drive_s.get(ends, float("inf")))
    nodes = sorted({node for ends in drive_s for node in ends})
    return Graph(nodes, list(drive_s), list(drive_s.values()))


def _request(
    row: dict[str, str], space: Graph, max_wait_s: float, max_delay_s: float
) -> TransportationRequest:
    time_s, origin, destination = float(row["rq_time"]), int(row["start"]), int(row["end"])
    return TransportationRequest(
        request_id=int(row["request_id"]),
        creation_timestamp=time_s,
        origin=origin,
        destination=destination,
        pickup_timewindow_min=time_s,
        pickup_timewindow_max=time_s + max_wait_s,
        delivery_timewindow_min=time_s,
        delivery_timewindow_max=time_s + space.t(origin, destination) + max_delay_s,
    )


def _simulate(
    space: Graph, starts: dict[int, int], seats: int, requests: list[TransportationRequest]
) -> tuple[float, list[dict[str, Any]]]:
    """Return the CPU seconds and the events of one simulation."""
    fleet = SlowSimpleFleetState(
        initial_locations=starts,
        vehicle_state_class=VehicleState,
        space=space,
        dispatcher=BruteForceTotalTravelTimeMinimizingDispatcher(LocType.INT),
        seat_capacities=seats,
    )
    start_s = time.process_time()
    events = list(fleet.simulate(requests))
    return time.process_time() - start_s, events


if __name__ == "__main__":
    main(Path(sys.argv[1]), **json.loads(sys.argv[2]))
