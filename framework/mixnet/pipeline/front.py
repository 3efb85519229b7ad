"""The tables of a designer's front, with every set of lines priced in full."""

from collections.abc import Sequence

import pandas as pd

from mixnet.pipeline.operator import Operator
from mixnet.pipeline.stages import Advance
from mixnet.service.lines import Route


def front_tables(
    front: Sequence[Sequence[Route]], operator: Operator, advance: Advance
) -> dict[str, pd.DataFrame]:
    """Return `front`, with a row per set of lines, and `front_lines`, with the lines themselves."""
    metrics, lines = [], []
    for point, routes in enumerate(front):
        run = operator.trial_run(routes)
        metrics.append(run.metrics)
        lines.append(run.lines.assign(point=point)[["point", *run.lines]])
        advance(point + 1, len(front))
    table = pd.DataFrame(metrics, dtype=float)
    operators = table.pop("operator_cost").to_numpy()
    users = table["total_cost"].to_numpy() - operators
    # Row by column: whether the row's set costs at least as much as the column's, to both sides.
    no_better = (users[:, None] >= users) & (operators[:, None] >= operators)
    is_dominated = (no_better & ~no_better.T).any(axis=1).astype("int64")
    own = {"users_cost": users, "operator_cost": operators, "is_dominated": is_dominated}
    return {
        "front": pd.concat([pd.DataFrame({"point": table.index, **own}), table], axis=1),
        "front_lines": pd.concat(lines, ignore_index=True),
    }
