"""Choose among the trips: the paper's Eq. 5 to 7."""

import numpy as np
from scipy.sparse import csr_matrix

import mixnet
from mixnet.kernels import Array


def cost_of(trips: Array) -> Array:
    """Return the cost of each of the routes that are laid end to end."""
    return trips["spent"][np.roll(trips["change"] == 0, -1)]


def select_trips(batch: mixnet.Batch, trips: Array, max_exact: int | None) -> Array:
    """Return the cheapest trips that take each request once and each vehicle at most once.

    Trips are routes laid end to end, in the argument and in the answer.
    """
    is_start = trips["change"] == 0
    trip = np.cumsum(is_start) - 1
    cost = cost_of(trips)
    boards = (trips["change"] > 0) & (trips["request"] >= 0)
    vehicles, vehicle_row = np.unique(trips["rider"][is_start], return_inverse=True)
    rows = np.concatenate([trips["request"][boards], len(batch) + vehicle_row])
    columns = np.concatenate([trip[boards], np.arange(len(cost))])
    shape = len(batch) + len(vehicles), len(cost)
    starts = np.append(0, np.bincount(rows, minlength=shape[0]).cumsum())
    by_row = np.ones(len(rows)), columns[np.argsort(rows, kind="stable")], starts
    program = mixnet.IntegerProgram(
        cost=cost,
        matrix=csr_matrix(by_row, shape),
        lower=np.arange(shape[0]) < len(batch),
        upper=np.ones(shape[0]),
        max_exact_columns=max_exact,
    )
    return trips[batch.solve(program)[trip] == 1]
