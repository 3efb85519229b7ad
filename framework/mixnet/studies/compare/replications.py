"""Resamples of the demand, and what they say about the differences between methods."""

import attrs
import numpy as np
import pandas as pd

from mixnet.inputs.read import Inputs
from mixnet.model.arrays import Array
from mixnet.model.demand import Demand
from mixnet.results.statistics import margin

_SLOT_S = 900
_CASE = ("city", "method", "preset")


def resample(inputs: Inputs, seed: int, replication: int) -> Inputs:
    """Draw as many trips with replacement, each at a new time within its quarter of an hour.

    Without new times, the copies of one trip would always share a vehicle.
    """
    demand, rng = inputs.demand, np.random.default_rng([seed, replication])
    assert demand is not None
    drawn = rng.integers(len(demand), size=len(demand))
    slot_s = demand.time_s[drawn] // _SLOT_S * _SLOT_S
    first_s = np.maximum(slot_s, demand.time_s.min())
    last_s = np.minimum(slot_s + _SLOT_S - 0.001, demand.time_s.max())
    time_s = rng.uniform(first_s, last_s)
    order = np.argsort(time_s, kind="stable")
    chosen = drawn[order]
    resampled = Demand(
        ids=range(len(demand)),
        origin=demand.origin[chosen],
        destination=demand.destination[chosen],
        time_s=time_s[order],
        columns={name: column[chosen] for name, column in demand.columns.items()},
    )
    return attrs.evolve(inputs, demand=resampled)


def intervals_over_days(table: pd.DataFrame, replications: pd.DataFrame) -> pd.DataFrame:
    """Return each metric and its difference from the first method's, with two intervals each.

    The day that was observed is one draw, and the resamples show how far such a draw strays. So
    the intervals lie around the observed value, and more resamples do not shrink them to nothing.
    """
    parts, metrics = [], [name for name in replications if name not in (*_CASE, "replication")]
    for (city, preset), runs in table.groupby(["city", "preset"], sort=False):
        observed = runs.reindex(columns=["method", *metrics]).groupby("method", sort=False).mean()
        rows = replications[(replications["city"] == city) & (replications["preset"] == preset)]
        resampled = {
            method: rows[rows["method"] == method].set_index("replication")[metrics]
            for method in observed.index
        }
        baseline = observed.index[0]
        for method, value in observed.iterrows():
            names = {"city": city, "method": method, "preset": preset, "baseline": baseline}
            change = value - observed.loc[baseline], resampled[method] - resampled[baseline]
            figures = _intervals("mean", value, resampled[method]) | _intervals(
                "difference", *change
            )
            in_order = sorted(figures, key=lambda name: "_day_" in name)
            parts.append(
                pd.DataFrame(
                    names | {"metric": metrics} | {column: figures[column] for column in in_order}
                )
            )
    return pd.concat(parts, ignore_index=True)


def _intervals(name: str, observed: pd.Series, resampled: pd.DataFrame) -> dict[str, Array]:
    """Another day strays from the expected value too, which doubles the variance."""
    value, half = observed.to_numpy(), margin(resampled.std(), resampled.count()).to_numpy()
    return {
        name: value,
        f"{name}_low": value - half,
        f"{name}_high": value + half,
        f"{name}_day_low": value - np.sqrt(2) * half,
        f"{name}_day_high": value + np.sqrt(2) * half,
    }
