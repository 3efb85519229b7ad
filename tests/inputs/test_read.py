import json

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

from inputs.reading import read_inputs
from mixnet import InputError
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.generator import GeneratorSettings
from mixnet.inputs.network_settings import NetworkSettings


def inputs_of(network=None, demand=None, **settings):
    return read_inputs(
        NetworkSettings(path=network, **settings),
        DemandSettings(path=demand),
        GeneratorSettings(nodes=100, requests=30),
        max_walk_s=0,
        seed=0,
    )


def on_earth_m(lat, lon):
    """Points in space on the WGS 84 ellipsoid."""
    lat, lon, squared_eccentricity = np.radians(lat), np.radians(lon), 0.00669438
    radius_m = 6378137 / np.sqrt(1 - squared_eccentricity * np.sin(lat) ** 2)
    across_m, up_m = radius_m * np.cos(lat), radius_m * (1 - squared_eccentricity) * np.sin(lat)
    return np.column_stack([across_m * np.cos(lon), across_m * np.sin(lon), up_m])


def test_without_files_a_city_is_generated_and_called_so():
    usual, slow = inputs_of(), inputs_of(drive_time_factor=2)
    report = json.loads(json.dumps(usual.report))
    assert report["generated"]
    assert (report["network"]["nodes"], report["demand"]["used"]) == (100, 30)
    assert slow.network.drive_s == pytest.approx(2 * usual.network.drive_s)


def test_a_missing_path_names_its_key(tmp_path):
    with pytest.raises(InputError, match=r"does not exist\. Check network\.path"):
        inputs_of(tmp_path / "nowhere")
    with pytest.raises(InputError, match=r"demand\.path is set, but network\.path is not"):
        inputs_of(demand=tmp_path)


@pytest.mark.real_data
def test_manhattans_trips_snap_as_they_do_on_the_ellipsoid(data):
    folder = data / "manhattan"
    inputs = inputs_of(folder, folder / "trips.csv")
    nodes, edges, trips = (pd.read_csv(folder / f"{n}.csv") for n in ("nodes", "edges", "trips"))
    tree = KDTree(on_earth_m(nodes.lat, nodes.lon))
    from_m, origin = tree.query(on_earth_m(trips.pickup_lat, trips.pickup_lon))
    to_m, destination = tree.query(on_earth_m(trips.dropoff_lat, trips.dropoff_lon))
    usable = np.flatnonzero((from_m <= 250) & (to_m <= 250) & (origin != destination))
    rows = inputs.demand.ids.astype(int) - 1
    assert sorted(rows) == usable.tolist()
    assert np.array_equal(inputs.demand.origin, origin[rows])
    assert np.array_equal(inputs.demand.destination, destination[rows])
    since_midnight = pd.to_datetime(trips.pickup_time) - pd.Timestamp("2013-03-01")
    assert np.array_equal(inputs.demand.time_s, since_midnight.dt.total_seconds()[rows])
    network, demand = inputs.report["network"], inputs.report["demand"]
    assert demand["read"] == len(trips)
    assert network["arcs"] + sum(network["dropped"].values()) == len(edges)


@pytest.mark.real_data
def test_munich_is_read_whole(data):
    folder = data / "munich"
    inputs = inputs_of(folder, folder / "requests.csv")
    network, demand = inputs.network, inputs.demand
    edges, trips = pd.read_csv(folder / "edges.csv"), pd.read_csv(folder / "requests.csv")
    assert (network.node_count, network.crs) == (7617, "EPSG:32632")
    assert network.drive_s == pytest.approx(edges.travel_time.to_numpy(), abs=0.001)
    assert network.walk_s == pytest.approx(edges.distance.to_numpy() * 3.6 / 5, abs=0.001)
    assert np.array_equal(network.ids[demand.origin].astype(int), trips.start)
    assert np.array_equal(demand.time_s, trips.rq_time)
