from types import SimpleNamespace

import networkx as nx
import numpy as np
import pyproj
import pytest

from inputs.reading import read_streets
from mixnet import InputError
from mixnet.inputs.in_memory import InMemory
from mixnet.inputs.network_settings import NetworkSettings


def read(streets, **settings):
    return read_streets(NetworkSettings(path=InMemory(streets), **settings))


def pair(kind=nx.DiGraph, **edge):
    """Two nodes 500 m apart."""
    streets = kind()
    streets.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 300, "y": 400})])
    streets.add_edge("a", "b", **edge)
    return streets


def town(lon, lat, *, swap=False, per_metre=1.0):
    """A grid in degrees, whose lengths are geodesics."""
    streets = nx.grid_2d_graph(5, 5)
    at = {(i, j): (lon + i / 500, lat + j / 500) for i, j in streets}
    for node, place in at.items():
        streets.nodes[node].update(zip("yx" if swap else "xy", place, strict=True))
    for u, v, edge in streets.edges(data=True):
        length_m = pyproj.Geod(ellps="WGS84").inv(*at[u], *at[v])[2]
        edge.update(length=length_m * per_metre, speed_kph=36)
    return streets


@pytest.mark.parametrize(
    ("edge", "settings", "length_m", "drive_s"),
    [
        ({"length": "600", "travel_time": "50", "speed_kph": 10}, {}, 600, 50),
        ({"Length": 600, "speed_kph": 36, "maxspeed": "50"}, {}, 600, 60),
        ({"length": 600, "maxspeed": ["30", "42"]}, {"drive_speed_kmh": 9}, 600, 60),
        ({"length": 1609.344 / 2, "maxspeed": "30 mph"}, {}, 804.672, 60),
        ({"length": 600, "highway": "primary"}, {"drive_speed_kmh": 18}, 600, 120),
        ({"length": 600, "highway": "residential", "maxspeed": np.nan}, {}, 600, 72),
        ({"time_min": 2}, {}, 500, 120),
        ({"length": 0.6, "time": 1}, {"length_unit": "km", "time_unit": "min"}, 600, 60),
        ({"weight": 70}, {"time_unit": "s"}, 500, 70),
        ({"drive_s": 40, "walk_s": 720}, {}, 1000, 40),
        ({"highway": ["residential", "steps"]}, {}, 500, np.nan),
    ],
)
def test_lengths_and_times_come_from_what_the_edge_states(edge, settings, length_m, drive_s):
    streets = read(pair(**edge), **settings)
    np.testing.assert_allclose([*streets.length_m, *streets.drive_s], [length_m, drive_s])


@pytest.mark.parametrize(
    ("edge", "message"),
    [
        ({"length": 600}, "edge a -> b.*network.drive_speed_kmh"),
        ({"length": 0.6, "time": 60}, "network.length_unit"),
        ({"length": 600, "time": 1}, "network.time_unit"),
        ({"weight": 3}, "either network.length_unit or network.time_unit"),
        ({"length": "far"}, "edge a -> b, column 'length': 'far' must be a number"),
        ({"time": -1}, "0 or more"),
    ],
)
def test_doubtful_edges_are_refused_with_the_fix(edge, message):
    with pytest.raises(InputError, match=message):
        read(pair(**edge))


@pytest.mark.parametrize("pos", [tuple, np.array, str])
def test_nodes_may_be_placed_by_pos(pos):
    streets = nx.DiGraph([(1, 2, {"time": 60})])
    nx.set_node_attributes(streets, {1: pos((0, 0)), 2: pos((300, 400))}, "pos")
    assert read(streets).length_m.tolist() == [500]


@pytest.mark.parametrize(("lon", "lat"), [(4.3, 52.0), (153.0, -27.0), (-74.0, 40.7)])
@pytest.mark.parametrize("swap", [False, True])
def test_swapped_degrees_are_mended_and_right_ones_kept(lon, lat, swap):
    streets = read(town(lon, lat, swap=swap))
    assert (streets.x[0], streets.y[0], streets.crs) == (lon, lat, "EPSG:4326")
    assert ("swapped_coordinates" in streets.account.mended) == swap


@pytest.mark.parametrize("per_metre", [1 / 1000, 1 / 0.3048, 1 / 1609.344])
def test_coordinates_prove_the_unit_of_lengths(per_metre):
    streets = read(town(4.3, 52, per_metre=per_metre))
    np.testing.assert_allclose(streets.length_m, read(town(4.3, 52)).length_m)


def test_a_system_that_contradicts_the_coordinates_is_refused():
    with pytest.raises(InputError, match="looks like degrees"):
        read(town(4.3, 52), crs="EPSG:32631")
    with pytest.raises(InputError, match=r"node b.*network\.crs"):
        read(pair(time=60), crs="EPSG:4326")


def test_shapes_run_from_tail_to_head_both_ways():
    backwards = SimpleNamespace(wkt="LINESTRING (300 400, 200 300, 100 50, 0 0)")
    streets = read(pair(nx.Graph, time=60, geometry=backwards))
    assert streets.bends.tolist() == ["100 50,200 300", "200 300,100 50"]


def test_a_shape_that_lies_elsewhere_is_counted():
    streets = read(pair(time=60, geometry="LINESTRING (9000 0, 9100 0, 9300 400)"))
    assert (streets.bends[0], streets.account.mended["unusable_shape"]) == ("", 1)


def test_footways_can_be_left_out():
    streets = read(pair(highway="footway"), footways=False)
    assert (len(streets.from_node), streets.account.report()["dropped"]) == (0, {"footway": 1})


def test_what_roads_export_is_read_back_with_its_names_and_footways():
    exported = pair(drive_s=40.0, walk_s=360.0)
    exported.add_edge("b", "a", drive_s=np.nan, walk_s=360.0)
    nx.set_node_attributes(exported, {"a": "007", "b": "008"}, "id")
    streets = read(exported)
    assert streets.ids.tolist() == ["007", "008"]
    np.testing.assert_allclose(streets.drive_s, [40, np.nan])
