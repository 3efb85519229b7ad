"""Choose among the trips: the paper's Eq. 5 to 7."""

import numpy as np
from scipy.sparse import csr_matrix

import mixnet
from mixnet.kernels import Array, kernel


def select_trips(batch: mixnet.Batch, trips: Array, max_exact: int | None) -> Array:
    """Return the cheapest trips that take each request once and each vehicle at most once.

    Trips are STEP records, in the argument and in the answer.
    """
    is_first = trips["place"] == 0
    columns, starts = _rows(trips, len(batch), len(batch.fleet.node))
    cost = trips["cost"][is_first]
    program = mixnet.IntegerProgram(
        cost=cost,
        matrix=csr_matrix((np.ones(len(columns)), columns, starts), (len(starts) - 1, len(cost))),
        lower=np.arange(len(starts) - 1) < len(batch),
        upper=np.ones(len(starts) - 1),
        max_exact_columns=max_exact,
    )
    return trips.take(batch.solve(program)[is_first.cumsum() - 1].nonzero()[0])


@kernel
def _rows(trips: Array, request_count: int, vehicle_count: int) -> tuple[Array, Array]:
    """List the trips of each request, then of each vehicle with any, and where the lists start."""
    filled = np.zeros(request_count + vehicle_count, np.int32)
    for step in trips:
        filled[step.boards] += step.boards >= 0
        filled[request_count + step.vehicle] += step.place == 0
    starts, rows = np.zeros(len(filled) + 1, np.int32), 0
    for owner, size in enumerate(filled):
        if size:
            filled[owner], starts[rows + 1] = starts[rows], starts[rows] + size
            rows += 1
    columns, trip = np.zeros(starts[rows], np.int32), -1
    for step in trips:
        trip += step.place == 0
        for owner in (step.boards, request_count + step.vehicle if step.place == 0 else -1):
            if owner >= 0:
                columns[filled[owner]] = trip
                filled[owner] += 1
    return columns, starts[: rows + 1]
