"""Design on one random half of Manhattan's trips, and cost the lines on the other."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import mixnet
from benchmarks.results.cities import CITIES
from benchmarks.results.gain import designs, replay


def tables(data: Path, scratch: Path) -> Iterator[str]:
    scenario, runs = CITIES["manhattan"](data), scratch / "designs"
    trips = pd.read_csv(scenario.with_name("trips.csv"), dtype=str)
    is_seen = np.random.default_rng(0).permutation(len(trips)) % 2 == 0
    yield designs(scenario, runs, demand=trips[is_seen]).to_markdown()
    methods = {
        "paper-lines": replay(runs / "paper"),
        "cost-search-lines": replay(runs / "cost-search", "transfers", "hybrid"),
    }
    yield mixnet.compare(
        scenario, demand=trips[~is_seen], methods=list(methods), settings={"methods": methods}
    ).to_markdown()
