"""Resamples of the demand, and what they say about the differences between methods."""

import attrs
import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mixnet.inputs.read import Inputs
from mixnet.model.demand import Demand

_SLOT_S = 900
_CONFIDENCE = 0.95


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
    resampled = Demand(
        ids=range(len(demand)),
        origin=demand.origin[drawn[order]],
        destination=demand.destination[drawn[order]],
        time_s=time_s[order],
    )
    return attrs.evolve(inputs, demand=resampled)


def paired_differences(replications: pd.DataFrame) -> pd.DataFrame:
    """Return each metric's mean, and its mean difference from the first method's on one resample.

    Each comes with Student's 95% interval.
    """
    parts = []
    for preset, rows in replications.groupby("preset", sort=False):
        by_method = {
            method: table.drop(columns=["method", "preset"]).set_index("replication")
            for method, table in rows.groupby("method", sort=False)
        }
        baseline = next(iter(by_method))
        for method, table in by_method.items():
            names = {"method": method, "preset": preset, "baseline": baseline}
            levels = _interval("mean", table)
            changes = _interval("difference", table - by_method[baseline])
            parts.append(pd.DataFrame({**names, "metric": table.columns, **levels, **changes}))
    return pd.concat(parts, ignore_index=True)


def _interval(name: str, table: pd.DataFrame) -> dict[str, object]:
    mean = table.mean().to_numpy()
    half = stdtrit(len(table) - 1, (1 + _CONFIDENCE) / 2) * table.sem().to_numpy()
    return {name: mean, f"{name}_low": mean - half, f"{name}_high": mean + half}
