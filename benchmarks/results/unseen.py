"""Design on one random half of Manhattan's trips, and simulate the frozen design on the other."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE


def tables(data: Path, scratch: Path) -> Iterator[str]:
    scenario = CITIES["manhattan"](data)
    trips = pd.read_csv(scenario.with_name("trips.csv"), dtype=str)
    is_seen = np.random.default_rng(0).permutation(len(trips)) % 2 == 0
    seen = mixnet.compare(
        scenario,
        demand=trips[is_seen],
        methods=["paper", "cost-search"],
        settings=OPERABLE,
        simulate=True,
        tune=True,
        seeds=3,
        out=scratch / "study",
    )
    yield seen.to_markdown()
    rows = {
        folder: mixnet.simulate(run, demand=trips[~is_seen]).metrics
        for folder, run in seen.runs.items()
    }
    table = pd.DataFrame(rows).T[["cost_per_trip", "denied_share"]]
    by_method = table.groupby(lambda folder: folder.split("/")[-2]).agg(["mean", "std"])
    yield f"On the unseen half:\n\n{by_method.round(4).to_string()}"
