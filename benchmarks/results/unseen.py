"""Design on one random half of Manhattan's trips, and simulate the frozen design on the other."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE

_METHODS = {
    "paper": "paper",
    "paper-as-on-all": "paper,max_load_drop=0.98,min_rider_share=0.02",
    "cost-search": "cost-search",
}
"""Tuning on one seed can pick badly, so `paper` also runs with its best options for all trips."""


def tables(data: Path, scratch: Path) -> Iterator[str]:
    scenario = CITIES["manhattan"](data)
    trips = pd.read_csv(scenario.with_name("trips.csv"), dtype=str)
    is_seen = np.random.default_rng(0).permutation(len(trips)) % 2 == 0
    seen = mixnet.compare(
        scenario,
        demand=trips[is_seen],
        methods=_METHODS,
        settings=OPERABLE,
        seeds=5,
        simulate=True,
        tune=True,
        out=scratch,
        report=False,
    )
    yield seen.to_markdown()
    rows = []
    for summary in sorted(scratch.glob("*/*/seed-*/summary.json")):
        run = mixnet.Run.load(summary.parent)
        metrics = mixnet.simulate(run, demand=trips[~is_seen]).metrics
        rows.append({"method": summary.parents[1].name, **metrics})
    unseen = pd.DataFrame(rows).groupby("method")[["cost_per_trip", "denied_share"]]
    yield f"On the unseen half:\n{unseen.agg(['mean', 'std', 'count']).round(3)}"
