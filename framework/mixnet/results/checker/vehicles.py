"""On-demand vehicles drive as the streets allow, and are where their riders need them."""

import attrs
import numpy as np

from mixnet.model.arrays import Array
from mixnet.model.record import Record
from mixnet.model.rules import OnDemand
from mixnet.results.checker.faults import SLACK_S, Faults, in_time, same_time
from mixnet.results.checker.journeys import Legs
from mixnet.results.lookup import latest_rows, positions, starts_group
from mixnet.routing.city import City
from mixnet.routing.roads import Roads


@attrs.frozen(eq=False)
class _Visits:
    """Vehicles at nodes for a while: their stays, or one rider's boarding or alighting each."""

    vehicle: Array
    node: Array
    start_s: Array
    end_s: Array


def check_vehicles(run: Record, legs: Legs, city: City, faults: Faults) -> None:
    """Compare the itineraries with the streets, and with the legs."""
    service, table, ids = city.rules.on_demand, run.itineraries, run.vehicles["vehicle_id"]
    is_usual = run.vehicles["capacity"] == service.capacity
    faults.require(is_usual, "A vehicle's capacity is not the scenario's", "vehicles")
    stays = _Visits(
        positions(table["vehicle_id"], ids),
        positions(table["node"], run.nodes["node"]),
        table["arrive_s"].to_numpy(float),
        table["depart_s"].to_numpy(float),
    )
    if not _check_stays(stays, city.roads, faults):
        return
    _check_drives(stays, run.vehicles["moving_s"].to_numpy(float), city.roads, faults)

    rides = legs.on_demand
    rows, change = np.tile(rides, 2), np.repeat([1, -1], len(rides))
    start_s = np.concatenate([legs.start_s[rides], legs.end_s[rides] - service.dwell_s])
    moves = _Visits(
        positions(run.legs["service_id"].iloc[rows], ids),
        np.concatenate([legs.from_node[rides], legs.to_node[rides]]),
        start_s,
        start_s + service.dwell_s,
    )
    _check_seats(moves, change, rows, service, faults)
    stay = _stays_around(moves, stays, city.network.node_count)
    if faults.require(stay >= 0, "A rider boards or alights without the vehicle", "legs", rows):
        load = np.cumsum(np.bincount(stay, change, minlength=len(table)))
        fault = "A vehicle's load differs from its riders' legs"
        faults.require(table["load"] == load, fault, "itineraries", recount=load)


def _check_stays(stays: _Visits, roads: Roads, faults: Faults) -> bool:
    """Return whether the stays form one itinerary per vehicle, on the roads."""
    is_first = starts_group(stays.vehicle)
    is_together = ~is_first | (np.bincount(stays.vehicle, is_first)[stays.vehicle] == 1)
    rules = {
        "A vehicle's itinerary is not in one piece": is_together,
        "A vehicle leaves before it arrives": stays.start_s <= stays.end_s,
        "A vehicle is off the kept streets": roads.contains(stays.node),
    }
    return faults.require_all(rules, "itineraries")


def _check_drives(stays: _Visits, moving_s: Array, roads: Roads, faults: Faults) -> None:
    rows = np.flatnonzero(~starts_group(stays.vehicle))
    drive_s = roads.drive_s(stays.node[rows - 1], stays.node[rows])
    earliest_s = stays.end_s[rows - 1] + drive_s
    is_possible = in_time(earliest_s, stays.start_s[rows])
    fault = "A vehicle drives faster than the streets allow"
    faults.require(is_possible, fault, "itineraries", rows, earliest_s=earliest_s)
    driven_s = np.bincount(stays.vehicle[rows], drive_s, minlength=len(moving_s))
    fault = "moving_s differs from the itinerary's drives"
    faults.require(same_time(moving_s, driven_s), fault, "vehicles", recount=driven_s)


def _check_seats(
    moves: _Visits, change: Array, rows: Array, service: OnDemand, faults: Faults
) -> None:
    """Count heads after every single move. A vehicle ends empty, so one running sum serves all."""
    order = np.lexsort((change, np.round(moves.start_s, 3), moves.vehicle))
    has_seat = (np.cumsum(change[order]) <= service.capacity) | (change[order] < 0)
    faults.require(has_seat, "A vehicle carries more riders than it has seats", "legs", rows[order])
    in_turn = in_time(np.roll(moves.end_s[order], 1), moves.start_s[order])
    in_turn |= starts_group(moves.vehicle[order])
    faults.require(in_turn, "Two riders board or alight at once", "legs", rows[order])


def _stays_around(moves: _Visits, stays: _Visits, node_count: int) -> Array:
    """Return the stay within which each move falls, or -1."""
    stay = latest_rows(
        moves.vehicle * node_count + moves.node,
        moves.start_s + SLACK_S,
        stays.vehicle * node_count + stays.node,
        stays.start_s,
    )
    depart_s = np.append(stays.end_s, -np.inf)[stay]
    return np.where(in_time(moves.end_s, depart_s), stay, -1)
