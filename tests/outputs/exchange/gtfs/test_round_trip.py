"""A composed run's feed is valid, and the designer `given` reads it back as the same lines."""

import gtfs_guru
import pandas as pd
import pytest

import mixnet
from cities import grid, random_demand

PATH = ["line_id", "direction", "sequence", "node"]


@pytest.mark.parametrize(("name", "return_empty"), [("feed.zip", False), ("feed", True)])
def test_a_feed_reads_back_as_the_same_lines(tmp_path, name, return_empty):
    city = _city(tmp_path)
    rules = {"limits.max_walk_min": 6, "buses.return_empty": return_empty}
    rules["network.crs"] = "EPSG:32626"
    designed = mixnet.compose(**city, settings=rules)
    assert designed.metrics["lines"] > 1
    assert designed.frequencies["end_s"].max() > 86400

    mixnet.export(designed, "gtfs", tmp_path / name)
    assert gtfs_guru.validate(str(tmp_path / name)).errors() == []
    feed = {"designer.path": tmp_path / name}
    read = mixnet.compose(**city, designer="given", settings=rules | feed)
    pd.testing.assert_frame_equal(_paths(read), _paths(designed))


def _city(folder):
    """Streets with one-way blocks, and trips from 23:30 to 00:30."""
    network = grid(10)
    demand = random_demand(network, 500)
    nodes = {"node": network.ids, "x": network.x, "y": network.y}
    edges = {"from": network.from_node, "to": network.to_node, "time_s": network.drive_s}
    trips = {"origin": demand.origin, "destination": demand.destination}
    trips["time_s"] = demand.time_s + 15.5 * 3600
    (folder / "city").mkdir()
    for name, table in ("city/nodes", nodes), ("city/edges", edges), ("trips", trips):
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)
    return {"network": folder / "city", "demand": folder / "trips.csv"}


def _paths(run):
    return run.lines[PATH].sort_values(PATH, ignore_index=True)
