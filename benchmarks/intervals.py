"""How often the 95% intervals hold what they are intervals of, on generated days."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd

import mixnet
from benchmarks.bench import Bench, Finding

_CITY = {"generator.nodes": 300, "limits.max_walk_min": 6}
_METHODS = "on-demand-only", "paper"
_TRIPS_PER_DAY, _REPLICATIONS, _SEEDS = 300, 6, 5
_TESTED_DAYS, _ALL_DAYS = 40, 160
"""The true value is the mean over all days. Each has trips and a seed of its own."""


def measure(bench: Bench) -> Iterator[Finding]:
    logging.getLogger("mixnet").setLevel(logging.ERROR)  # or each day warns of its generated city
    days = _days()
    compared = [
        mixnet.compare(
            _CITY | {"search.seed": 100 * number},
            demand=day,
            methods=_METHODS,
            replications=_REPLICATIONS if number < _TESTED_DAYS else 0,
            workers=1,
            cache=False,
        )
        for number, day in enumerate(days)
    ]
    costs = np.array([each.table["cost_per_trip"] for each in compared])
    intervals = pd.concat(
        each.differences.query("method == 'paper' and metric == 'cost_per_trip'")
        for each in compared[:_TESTED_DAYS]
    )
    figures = {"mean": costs[:, 1], "difference": costs[:, 1] - costs[:, 0]}
    for name, values in figures.items():
        yield _held(f"`{name}`: the value over all days", intervals, name, values.mean())
        fresh = values[_TESTED_DAYS:].reshape(-1, _TESTED_DAYS)
        yield _held(f"`{name}_day`: the value on a fresh day", intervals, f"{name}_day", fresh)

    over_seeds = [
        mixnet.compare(
            _CITY | {"search.seed": first},
            demand=days[0],
            methods="paper",
            seeds=_SEEDS,
            workers=1,
            out=bench.scratch / f"seeds-{first}",
            report=False,
        ).summary
        for first in range(0, _TESTED_DAYS * _SEEDS, _SEEDS)
    ]
    means = pd.concat(over_seeds)
    yield _held("`--seeds`: the mean over all seeds", means, "mean", means["mean"].mean())


def _days() -> list[pd.DataFrame]:
    """Deal out one large draw of the city's trips, so that no two days share any."""
    city = mixnet.inspect(_CITY | {"generator.requests": _ALL_DAYS * _TRIPS_PER_DAY})
    ids, demand = city.network.ids, city.demand
    ends = {"origin": ids[demand.origin], "destination": ids[demand.destination]}
    trips = pd.DataFrame(ends | {"time_s": demand.time_s}).sample(frac=1, random_state=0)
    return [trips[day::_ALL_DAYS] for day in range(_ALL_DAYS)]


def _held(what: str, intervals: pd.DataFrame, name: str, value: np.ndarray) -> Finding:
    low, high = (intervals[f"{name}_{end}"].to_numpy() for end in ("low", "high"))
    share = np.mean((low <= value) & (value <= high))
    return Finding(f"Intervals that hold, {what}", 100 * share, "%", at_least=90)
