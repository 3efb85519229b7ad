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
    )
    yield seen.to_markdown()
    for method, run in seen.runs.items():
        metrics = mixnet.simulate(run, demand=trips[~is_seen]).metrics
        yield (
            f"{method}, on the unseen half: {metrics['cost_per_trip']:.3f} per trip,"
            f" and {metrics['denied_share']:.1%} passed by a full bus."
        )
