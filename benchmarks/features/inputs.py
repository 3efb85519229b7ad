"""Generate the inputs of one size: a town to run, a larger region to read, a classic instance.

Nodes, trips, lines and the budget grow with the size, and so does the area. Trips and lines keep
their lengths. The places of a matrix stay as many, and a classic instance's pairs of nodes grow.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import Delaunay

from benchmarks.features import formats, lines
from benchmarks.features.city import City
from benchmarks.features.jobs import PICTURES

_TOWN = {"nodes": 500, "requests": 800}
_REGION = {"nodes": 2_000, "requests": 10_000}
_LINES, _PLACES, _CLASSIC_NODES = 8, 300, 35
_BUDGET_PER_TRIP = 1.0


def main(out: str, size: str, seed: str) -> None:
    folder, times, rng = Path(out), int(size), np.random.default_rng(int(seed))
    town, region = (
        City.generate(**{key: times * count for key, count in city.items()}, seed=int(seed))
        for city in (_TOWN, _REGION)
    )
    formats.write_tables(town, folder)
    formats.write_all(region, folder / "region")
    lines.write_gtfs(town, lines.along_trips(town, _LINES * times), folder / "gtfs")
    for count in PICTURES:
        lines.write_table(lines.along_trips(town, count), folder / f"lines-{count}.csv")
    places = town.nodes.sample(_PLACES, random_state=rng)[["id", "lon", "lat"]]
    places.assign(jobs=rng.integers(100, size=_PLACES)).to_csv(folder / "places.csv", index=False)
    _write_classic(round(_CLASSIC_NODES * times**0.5), rng, folder / "classic")
    _write_scenarios(_BUDGET_PER_TRIP * len(town.trips), folder)
    (folder / "out").mkdir()


def _write_scenarios(budget: float, folder: Path) -> None:
    town = 'network.path = "tables"\ndemand.path = "trips.csv"\n'
    extras = {
        "town": "",
        "today": 'existing.path = "gtfs"\non_demand.max_fleet = 0\n',
        "budget": f"limits.max_operator_cost = {budget}\n",
    }
    for name, extra in extras.items():
        (folder / f"{name}.toml").write_text(town + extra)


def _write_classic(count: int, rng: np.random.Generator, folder: Path) -> None:
    """Random points, linked as triangles, with trips between all of them."""
    points, ids = rng.random((count, 2)) * count**0.5, np.arange(1, count + 1)
    starts, head = Delaunay(points).vertex_neighbor_vertices
    tail = np.repeat(np.arange(count), np.diff(starts))
    minutes = np.ceil(3 * np.hypot(*(points[tail] - points[head]).T))
    trips = np.triu(rng.integers(1, 100, (count, count)), 1)
    trips += trips.T
    origin, destination = np.nonzero(trips)
    tables = {
        "nodes": {"id": ids, "lat": points[:, 1], "lon": points[:, 0], "terminal": 1},
        "links": {"from": ids[tail], "to": ids[head], "travel_time": minutes},
        "demand": {"from": ids[origin], "to": ids[destination], "demand": trips[trips > 0]},
    }
    folder.mkdir()
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / f"generated_{name}.txt", index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
