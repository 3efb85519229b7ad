"""Finished routes, laid end to end and cut down to what choosing among them takes."""

import numpy as np

import mixnet
from mixnet.kernels import Array, kernel

STEP = np.dtype(
    [
        ("vehicle", np.int32),
        ("place", np.int32),  # in the route, from 0
        ("rider", np.int32),
        ("node", np.int32),
        ("boards", np.int64),  # the request that boards here, or -1
        ("cost", np.float64),  # of the whole route
    ],
    align=True,
)
"""One stop of a route."""


@kernel
def steps_of(routes: list[Array]) -> Array:
    """Return the STEP records of routes of CALL records."""
    size = 0
    for route in routes:
        size += len(route) - 1
    steps, size = np.empty(size, STEP), 0
    for route in routes:
        for place in range(len(route) - 1):
            step, call = steps[size + place], route[place + 1]
            step.vehicle, step.place, step.cost = route[0].rider, place, route[-1].spent
            step.rider, step.node = call.rider, call.node
            step.boards = call.request if call.change > 0 else -1
        size += len(route) - 1
    return steps


def cost_of(steps: Array) -> float:
    """Return the cost of all the routes."""
    return steps["cost"][steps["place"] == 0].sum()


def assignment_of(steps: Array) -> mixnet.Assignment:
    """Return the assignment in which the vehicles follow these routes."""
    return mixnet.Assignment(vehicle=steps["vehicle"], rider=steps["rider"], node=steps["node"])
