"""Reading and snapping a million generated trips, against pandas and a k-d tree alone."""

import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from scipy.spatial import KDTree

import mixnet
from benchmarks.bench import Bench, Finding

TRIPS = 1_000_000


def measure(bench: Bench) -> Iterator[Finding]:
    city, trips = bench.data / "manhattan", bench.scratch / "million.csv"
    root = str(Path(__file__).parents[1])
    # Each step has a process of its own, so that none inherits another's peak of memory.
    _, plain, ours = (
        bench.run([sys.executable, "-m", "benchmarks.reading", step, city, trips], PYTHONPATH=root)
        for step in _STEPS
    )
    yield Finding("A million trips: pandas and nearest nodes, CPU", plain.result, "s")
    yield Finding("A million trips: read and snapped, CPU", ours.result, "s")
    yield Finding("A million trips: against pandas", ours.result / plain.result, "x", at_most=3)
    yield Finding("A million trips: memory", ours.peak_gb, "GB", at_most=1)


def _generate(city: Path, trips: Path) -> None:
    """Write a day's trips in no order, each between points some 50 m from two random nodes."""
    rng, nodes = np.random.default_rng(0), pd.read_csv(city / "nodes.csv")
    columns = {"pickup_time": np.datetime64("2013-03-01", "s") + rng.integers(86_400, size=TRIPS)}
    for end in ("pickup", "dropoff"):
        near = nodes.iloc[rng.integers(len(nodes), size=TRIPS)]
        for axis in ("lon", "lat"):
            columns[f"{end}_{axis}"] = rng.normal(near[axis], 0.0004).round(6)
    pyarrow.csv.write_csv(pa.table(columns), trips)


def _with_pandas(city: Path, trips: Path) -> None:
    nodes = pd.read_csv(city / "nodes.csv")
    frame = pd.read_csv(trips, parse_dates=["pickup_time"])
    scale = np.array([np.cos(np.radians(nodes.lat.mean())), 1])
    tree = KDTree(nodes[["lon", "lat"]].to_numpy() * scale)
    for end in ("pickup", "dropoff"):
        tree.query(frame[[f"{end}_lon", f"{end}_lat"]].to_numpy() * scale)


def _with_mixnet(city: Path, trips: Path) -> None:
    used = mixnet.inspect(network=city, demand=trips).report["demand"]["used"]
    if used < 0.99 * TRIPS:
        raise RuntimeError(f"only {used} trips were read")


_STEPS = {"generate": _generate, "pandas": _with_pandas, "mixnet": _with_mixnet}

if __name__ == "__main__":
    step, folder = _STEPS[sys.argv[1]], Path(sys.argv[2])
    if step is _with_mixnet:
        # mixnet imports late, and imports count on neither side.
        mixnet.inspect(network=folder, demand=folder / "trips.csv")
    start_s = time.process_time()
    step(folder, Path(sys.argv[3]))
    print(json.dumps(time.process_time() - start_s))
