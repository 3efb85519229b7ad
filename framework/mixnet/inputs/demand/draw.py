"""From rows that stand for any number of trips to whole trips."""

import numpy as np

from mixnet.errors import InputError
from mixnet.inputs import limits
from mixnet.inputs.demand.context import DemandContext
from mixnet.model.arrays import Array

Part = tuple[Array, Array]
"""Some rows, and the trips of each."""


def whole_trips(
    parts: list[Part], origin: Array, source: object, context: DemandContext
) -> list[Array]:
    """Return, per part, each row once per trip that it gets. The first part is the usable one.

    Rounding is systematic: the counts are laid end to end and cut at every whole trip, from a
    random start. So a row gets its count on average, and any run of rows its total to within
    one. Rows are shuffled within their origin, lest a regular matrix fall in step with the cuts.
    """
    settings, rng = context.settings, context.rng
    _, first_row, code = np.unique(origin, return_index=True, return_inverse=True)
    orders = [np.lexsort((rng.random(len(rows)), first_row[code[rows]])) for rows, _ in parts]
    total = np.cumsum(
        np.concatenate([part[1][order] for part, order in zip(parts, orders, strict=True)])
    )
    usable = total[len(orders[0]) - 1]
    if settings.requests:
        total = total / usable * settings.requests
        context.account.assume(
            f"The trips are multiplied by {settings.requests / usable:.6g} to give"
            " demand.requests, which overrides demand.scale."
        )
    else:
        total = total * settings.scale
    limits.require_few_trips(total[len(orders[0]) - 1] * settings.sample_share, source)
    limits.require_few_rows(total[-1], source, "trips to sample from")
    whole = np.diff(np.floor(total + rng.random()), prepend=0).astype(np.int64)
    by_part = np.split(whole, np.cumsum([len(order) for order in orders])[:-1])
    if not by_part[0].any():
        raise InputError(
            f"{source}: the usable counts come to {usable * settings.scale:.2g} trips, and"
            " none was drawn. Raise demand.scale, or set demand.requests."
        )
    return [
        np.sort(np.repeat(rows[order], trips))
        for (rows, _), order, trips in zip(parts, orders, by_part, strict=True)
    ]
