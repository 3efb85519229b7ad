"""Hold an assigner's answer to the rules, and turn it into stops."""

import numpy as np

from mixnet.compiled import kernel, leaf_kernel
from mixnet.interfaces.assigner import Assignment, Batch
from mixnet.interfaces.plugin import require
from mixnet.model.arrays import Array
from mixnet.model.fleet import STOP, Fleet
from mixnet.routing.city import TOLERANCE_S
from mixnet.routing.drive_times import DriveTimes, drive_s

_FAULTS = (
    "",
    "vehicle {vehicle} has a stop for rider {rider} that it did not have, or has it out of turn",
    "vehicle {vehicle} lost a stop of an earlier rider",
    "vehicle {vehicle} has no seat for rider {rider}",
    "vehicle {vehicle} would pick up rider {rider} too late",
    "vehicle {vehicle} would drop off rider {rider} too late",
)
_FOREIGN, _LOST, _FULL, _LATE_PICK_UP, _LATE_DROP_OFF = range(1, 6)


def checked_plans(answer: Assignment, batch: Batch) -> tuple[Array, Array]:
    """Return the answer as STOP records with their vehicles, sorted, or raise WrongAnswer."""
    require(isinstance(answer, Assignment), f"expected mixnet.Assignment, got {type(answer)}")
    order = np.argsort(answer.vehicle, kind="stable")
    vehicle, rider, node = answer.vehicle[order], answer.rider[order], answer.node[order]
    known = (vehicle >= 0) & (vehicle < len(batch.fleet.node))
    require(known.all(), "it names a vehicle that is not in batch.fleet")
    require(batch.roads.contains(node).all(), "it stops at a node that is not on the roads")

    stops = np.zeros(len(rider), STOP)
    stops["rider"], stops["node"] = rider, node
    rows = _rows_of_new_riders(rider, batch)
    require(
        np.equal(*vehicle[rows].T).all(), "a rider is picked up and dropped off by two vehicles"
    )
    require(np.not_equal(*node[rows].T).all(), "a rider is dropped off at the pick-up node")
    stops[rows] = batch.stops(np.arange(len(batch))[:, None], node[rows], [True, False])
    require(np.isfinite(stops["walk_s"]).all(), "a rider would walk further than the limit")

    service = batch.rules.on_demand
    times, dwell_s = batch.roads.times, float(service.dwell_s)
    fault, row = _first_fault(stops, vehicle, batch.fleet, times, service.capacity, dwell_s)
    require(not fault, _FAULTS[fault].format(vehicle=vehicle[row], rider=rider[row]))
    return vehicle, stops


def _rows_of_new_riders(rider: Array, batch: Batch) -> Array:
    """Return the rows of each request's pick-up and drop-off. `batch.rider` is sorted."""
    request = np.minimum(np.searchsorted(batch.rider, rider), len(batch) - 1)
    rows = np.flatnonzero(batch.rider[request] == rider)
    counts = np.bincount(request[rows], minlength=len(batch))
    odd = np.argmax(counts != 2)
    require(counts[odd] == 2, f"rider {batch.rider[odd]} has {counts[odd]} stops instead of two")
    return rows[np.argsort(request[rows], kind="stable")].reshape(-1, 2)


@kernel
def _first_fault(
    stops: Array, vehicle: Array, fleet: Fleet, times: DriveTimes, capacity: int, dwell_s: float
) -> tuple[int, int]:
    """Fill in the stops of earlier riders. Return the first fault and its row, or zeros."""
    first = 0
    for last in range(len(stops)):
        v = vehicle[last]
        if last + 1 < len(stops) and vehicle[last + 1] == v:
            continue
        plan = stops[first : last + 1]
        fault, place = _restore(plan, fleet.stops[v, : fleet.stop_count[v]])
        if not fault:
            fault, place = _drive(plan, fleet.node[v], fleet.free_s[v], times, capacity, dwell_s)
        if fault:
            return fault, first + place
        first = last + 1
    return 0, 0


@kernel
def _restore(plan: Array, earlier: Array) -> tuple[int, int]:
    """Replace each blank stop by its rider's next stop in the earlier plan."""
    used = np.zeros(len(earlier), np.bool_)
    for place in range(len(plan)):
        if plan[place].change:
            continue
        old = 0
        while old < len(earlier) and (used[old] or earlier[old].rider != plan[place].rider):
            old += 1
        if old == len(earlier) or earlier[old].node != plan[place].node:
            return _FOREIGN, place
        plan[place], used[old] = earlier[old], True
    return (0 if used.all() else _LOST), 0


@leaf_kernel
def _drive(
    plan: Array, node: int, clock_s: float, times: DriveTimes, capacity: int, dwell_s: float
) -> tuple[int, int]:
    load = 0
    for stop in plan:
        load -= stop.change
    for place, stop in enumerate(plan):
        target = np.int64(stop.node).item()
        clock_s = max(clock_s + drive_s(times, node, target), stop.ready_s)
        load += stop.change
        if load > capacity:
            return _FULL, place
        if clock_s > stop.latest_s + TOLERANCE_S:
            return (_LATE_PICK_UP if stop.change > 0 else _LATE_DROP_OFF), place
        node, clock_s = target, clock_s + dwell_s
    return 0, 0
