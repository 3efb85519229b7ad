"""Each on-demand trip keeps to the limits by itself, from door to door.

A trip is a ride with the walks on either side. Its doors are the rider's own, or bus stops.
A rider who gives up on full buses starts a trip of its own there and then.
"""

import attrs
import numpy as np

from mixnet.model.arrays import Array
from mixnet.model.record import Record
from mixnet.results.checker.faults import Faults, in_time, same_time
from mixnet.results.checker.journeys import Legs
from mixnet.results.city import nodes_of
from mixnet.results.lookup import ends_group, positions, starts_group
from mixnet.routing.city import City


def check_on_demand_trips(run: Record, legs: Legs, city: City, faults: Faults) -> None:
    """Riders set out when assigned, wait no longer than the limit, and arrive by the deadline."""
    legs, after_giving_up = _with_late_calls(run, legs, faults)
    first, last = _trip_bounds(legs, after_giving_up)
    is_alone = first > np.concatenate([[-1], last[:-1]])
    faults.require(is_alone, "A rider changes between on-demand vehicles", "legs", legs.on_demand)
    is_at_an_end = starts_group(legs.rider)[first] | ends_group(legs.rider)[last]
    faults.require(is_at_an_end, "A rider rides on demand between buses", "legs", legs.on_demand)
    _check_pick_ups(legs, first, city, faults)
    _check_arrivals(legs, first, last, city, faults)


def _with_late_calls(run: Record, legs: Legs, faults: Faults) -> tuple[Legs, Array]:
    """Return the legs with riders ready when they gave up, and a mask of the legs that follow."""
    follows = np.zeros(len(legs.rider), bool)
    if run.left_behind is None:
        return legs, follows
    rows = np.flatnonzero(run.left_behind["gave_up"] == 1)
    table = run.left_behind.iloc[rows]
    rider, time_s = (
        positions(table["request_id"], run.requests["request_id"]),
        table["time_s"].to_numpy(float),
    )
    gave_up_s = np.full(len(run.requests), np.inf)
    gave_up_s[rider] = time_s
    is_earlier = legs.start_s < gave_up_s[legs.rider]
    leg = np.searchsorted(2 * legs.rider + ~is_earlier, 2 * rider + 1).clip(max=len(follows) - 1)
    is_there = (
        (legs.rider[leg] == rider)
        & (legs.ready_node[leg] == nodes_of(run, "left_behind", "node")[rows])
        & in_time(legs.ready_s[leg], time_s)
    )
    fault = "A rider gives up at a stop where they do not wait"
    faults.require(is_there, fault, "left_behind", rows)
    ready_s = legs.ready_s.copy()
    ready_s[leg[is_there]], follows[leg[is_there]] = time_s[is_there], True
    return attrs.evolve(legs, ready_s=ready_s), follows


def _trip_bounds(legs: Legs, after_giving_up: Array) -> tuple[Array, Array]:
    """Return the first and the last leg of the trip round each ride."""
    is_bus = np.zeros(len(legs.rider), bool)
    is_bus[legs.bus] = True
    stretch = np.cumsum(starts_group(legs.rider) | is_bus | np.roll(is_bus, 1) | after_giving_up)
    own = stretch[legs.on_demand]
    return np.searchsorted(stretch, own), np.searchsorted(stretch, own, side="right") - 1


def _check_pick_ups(legs: Legs, first: Array, city: City, faults: Faults) -> None:
    rides, requested_s = legs.on_demand, legs.ready_s[first]
    batch_s, set_out_s, walks = city.assigned_s(requested_s), legs.start_s[first], first < rides
    is_prompt = np.where(walks, same_time(set_out_s, batch_s), in_time(batch_s, set_out_s))
    fault = "An on-demand trip does not start with its batch"
    faults.require(is_prompt, fault, "legs", first, batch_s=batch_s)

    walk_s = np.where(walks, legs.ready_s[rides] - set_out_s, 0)
    latest_s = requested_s + walk_s + city.rules.limits.max_wait_s
    fault = "A rider waits longer than the limit"
    faults.require(in_time(legs.start_s[rides], latest_s), fault, "legs", rides, latest_s=latest_s)


def _check_arrivals(legs: Legs, first: Array, last: Array, city: City, faults: Faults) -> None:
    origin, door = legs.ready_node[first], legs.to_node[last]
    # A door that no street joins to the roads breaks the rules of walks or of vehicles.
    known = (city.roads.nearest[origin] >= 0) & (city.roads.nearest[door] >= 0)
    first, last = first[known], last[known]
    deadline_s = city.deadline_s(legs.ready_s[first], *city.allowed_s(origin[known], door[known]))
    fault = "An on-demand rider arrives after the deadline"
    faults.require(in_time(legs.end_s[last], deadline_s), fault, "legs", last, latest_s=deadline_s)
