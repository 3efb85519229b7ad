import hashlib

import pytest

from mixnet import InputError

IN_DEGREES = "id,lat,lon\na,0.5,10.5\nb,0.5,10.51\nc,0.51,10.51\n"


def arcs_of(inputs):
    network = inputs.network
    ends = zip(network.ids[network.from_node], network.ids[network.to_node], strict=True)
    return dict(zip(map("".join, ends), network.drive_s.tolist(), strict=True))


def test_times_are_scaled_and_walks_come_from_the_straight_line(read, tmp_path):
    inputs = read(drive_time_factor=2, walk_speed_kmh=3.6)
    assert arcs_of(inputs) == {"ab": 200, "bc": 100, "ca": 240}
    assert inputs.network.walk_s.tolist() == [1000, 500, 1118.034]
    assert inputs.report["network"]["mean_speed_kmh"] == round(2618.034 / 540 * 3.6, 2)
    assert inputs.report["network"]["mended"] == {"length_from_coordinates": 3}
    digest = hashlib.sha256((tmp_path / "edges.csv").read_bytes()).hexdigest()
    assert inputs.report["files"]["edges.csv"] == digest
    assert inputs.demand is None


def test_loops_and_slower_parallels_are_dropped_and_counted(read):
    inputs = read(edges="u,v,time_s,length_m\na,b,9,50\na,b,7,60\na,a,1,5\nb,a,0,50\n")
    assert arcs_of(inputs) == {"ab": 7, "ba": 0.001}
    assert inputs.network.walk_s[0] == 36  # The slower edge is the shorter: 50 m at 5 km/h.
    report = inputs.report["network"]
    assert report["dropped"] == {"loop": 1, "parallel_edge": 1}
    assert (report["mended"], report["drivable_nodes"]) == ({"zero_time": 1}, 2)


def test_a_two_way_edge_gains_a_way_back_unless_one_is_listed(read):
    edges = "from,to,time_s,oneway\na,b,10,no\nb,c,20,False\nc,b,30,0\nc,a,40,yes\n"
    assert arcs_of(read(edges=edges)) == {"ab": 10, "ba": 10, "bc": 20, "cb": 30, "ca": 40}


@pytest.mark.parametrize(
    ("columns", "cells", "expected_s"),
    [
        ("Travel Time (min)", "1.5", 90),
        ("length_km,speed_kmh", "1.2,36", 120),
        ("length_mi,speed_mph", "1,30", 120),
        ("time_s,length_m", "NA,1000", 200),
    ],
)
def test_units_are_taken_from_the_column_names(read, columns, cells, expected_s):
    edges = f"from,to,{columns}\na,b,{cells}\nb,a,{cells}\n"
    assert arcs_of(read(edges=edges, drive_speed_kmh=18))["ab"] == expected_s


@pytest.mark.parametrize("nodes", [IN_DEGREES, IN_DEGREES.replace("lat,lon", "y,x")])
def test_degrees_are_recognised_and_measured_on_the_earth(read, nodes):
    network = read(nodes, walk_speed_kmh=3.6).network
    assert network.crs == "EPSG:4326"
    assert network.walk_s[:2].tolist() == pytest.approx([1113.2, 1105.7], abs=0.2)


def test_the_scenario_overrides_the_system_in_crs_info(read, tmp_path):
    (tmp_path / "crs.info").write_text("epsg:32632\n")
    assert read().network.crs == "EPSG:32632"
    assert read(crs="EPSG:32633").network.crs == "EPSG:32633"


def test_either_table_stands_for_the_pair(read, tmp_path):
    for name in "nodes.csv", "edges.csv":
        assert read(path=tmp_path / name).network.arc_count == 3


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"nodes": "id,x,y\na,0,0\n\na,1,1\n"}, r"nodes.csv, line 4, column 'id': 'a'.*earlier"),
        ({"nodes": "id,x,y\na,0,\n"}, "line 2, column 'y': an empty cell is not a number"),
        ({"nodes": "id,east,north\na,0,0\n"}, "no coordinates. Its columns are: id, east, north"),
        ({"nodes": "id,lon,lat\na,140,-122\n"}, "not a latitude"),
        ({"nodes": IN_DEGREES.replace("lat,lon", "y,x"), "crs": "EPSG:32632"}, "like degrees"),
        ({"nodes": ""}, "no rows"),
        ({"nodes": "id,x,y\na,0,0\nTotal,0,0\n"}, "row of sums"),
        ({"crs": "UTM"}, "network.crs: 'UTM' is not a known"),
        ({"edges": None}, "holds no edge table"),
        ({"edges": "from,to,time_s\na,z,1\n"}, "line 2, column 'to': 'z' is not a node"),
        ({"edges": "from,to,time_s\na,b,-1\n"}, "0 or more"),
        ({"edges": "from,to,time_s\na,b,1\n"}, "no vehicle can drive anywhere and back"),
        ({"edges": "from,to\na,b\n"}, "network.drive_speed_kmh"),
        (
            {"edges": "from,to,time\na,b,1.5\nb,a,1.5\n"},
            '2,400 km/h.*network.time_unit, probably to "min"',
        ),
        ({"edges": "from,to,time_s,oneway\na,b,9,left\n"}, "must be yes or no"),
        (
            {"nodes": IN_DEGREES, "edges": "from,to,time_s,length\na,b,99,1.2\n"},
            'network.length_unit, probably to "km"',
        ),
    ],
)
def test_bad_streets_are_refused_with_the_place_and_the_fix(read, given, message):
    with pytest.raises(InputError, match=message):
        read(**given)
