"""The tables of GMNS, FleetPy and Mandl, and what is done about units and coordinates."""

import random

import numpy as np
import pyproj
import pytest

from inputs.reading import read_streets
from mixnet import InputError
from mixnet.inputs import limits, source
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.streets.network import build_network, describe_network
from readers.by_name import driven, per_edge, zones_of

NODES = "id,x,y\na,0,0\nb,1000,0\nc,1000,500\n"
EDGES = "from,to,time_s\na,b,100\nb,c,50\nc,a,120\n"
GMNS_NODES = "node_id,x_coord,y_coord\na,500000,5000000\nb,501000,5000000\nc,501000,5000500\n"


def ring(metres_per_unit=1.0, lon=10.0, header="id,lon,lat"):
    """Forty scattered nodes at 55° N, joined by edges 5% longer than the geodesic."""
    rng = random.Random(1)
    points = [(lon + rng.random() / 50, 55 + rng.random() / 50) for _ in range(40)]
    geod = pyproj.Geod(ellps="WGS84")
    metres = [1.05 * geod.inv(*points[at - 1], *points[at])[2] for at in range(40)]
    nodes = [f"{at},{x},{y}" for at, (x, y) in enumerate(points)]
    edges = [f"{(at - 1) % 40},{at},{m / metres_per_unit},99" for at, m in enumerate(metres)]
    files = {"nodes.csv": [header, *nodes], "edges.csv": ["from,to,length,time_s", *edges]}
    return {name: "\n".join(lines) for name, lines in files.items()}, metres


@pytest.mark.parametrize("name", ["", "one.gz", "two.dat"])
def test_tables_are_told_by_content_among_trip_tables(streets, name):
    trips = {"a.csv": "from,to,demand\na,b,3\n", "b.csv": "origin,destination,time\na,b,9\n"}
    found = streets({"one.gz": NODES, "two.dat": EDGES, **trips}, name)
    assert driven(found) == {"ab": 100, "bc": 50, "ca": 120}


def test_an_unknown_file_is_answered_with_the_known_formats(streets):
    with pytest.raises(
        InputError, match=r"OpenStreetMap.*GraphML; MATSim; SUMO; TNTP; LinTim; GMNS"
    ):
        streets({"notes.txt": "Dear reader,\n"}, "notes.txt")


def test_too_many_rows_are_refused_before_a_table_is_read(streets, monkeypatch):
    monkeypatch.setattr(limits, "_DEFAULTS", limits.Sizes(max_edges=2))
    monkeypatch.delattr(source, "open_table")
    with pytest.raises(InputError, match="more than 2 edges"):
        streets({"nodes.csv": NODES, "edges.csv": EDGES})


def test_gmns_units_directions_uses_and_shapes(streets):
    found = streets(
        {
            "config.csv": "dataset_name,long_length,speed,crs\nx,kilometer,mph,32632\n",
            "node.csv": GMNS_NODES,
            "link.csv": "from_node_id,to_node_id,directed,length,free_speed,"
            "allowed_uses,geometry_id\n"
            'a,b,FALSE,1.609344,30,"auto, walk",7\nb,c,,0.5,,WALK;BIKE,\nc,a,true,1.2,50,rail,\n',
            "geometry.csv": "geometry_id,geometry\n"
            '7,"LINESTRING (501000 5000000, 500700 5000300, 500300 5000300, 500000 5000000)"\n',
        }
    )
    assert (found.crs, driven(found)) == ("EPSG:32632", {"ab": 120, "ba": 120})
    assert per_edge(found, found.bends) == {
        "ab": "500300 5000300,500700 5000300",
        "ba": "500700 5000300,500300 5000300",
        "bc": "",
    }
    assert found.account.report()["dropped"] == {"not_a_street": 1}


def test_a_shape_gives_the_length_unless_it_lies_elsewhere(streets):
    nodes = "id,geometry\na,POINT (0 0)\nb,POINT (600 0)\n"
    edges = 'u,v,time_s,geometry\na,b,9,"LINESTRING (0 0, 300 400, 600 0)"\n'
    found = streets({"nodes.csv": nodes, "edges.csv": edges + 'b,a,9,"LINESTRING (1 1, 2 2)"'})
    assert found.length_m.tolist() == [1000, 600]
    assert found.account.mended["unusable_shape"] == 1


def test_a_speed_comes_from_the_limit_then_the_scenario_then_the_class(streets):
    edges = "u,v,length_m,maxspeed,highway\na,b,1609.344,30 mph,primary\nb,a,1000,,primary\n"
    files = {"nodes.csv": NODES, "edges.csv": edges}
    assert driven(streets(files)) == {"ab": 120, "ba": 72}
    assert driven(streets(files, drive_speed_kmh=36)) == {"ab": 120, "ba": 100}


@pytest.mark.parametrize("kind", ["centroid", ""])
def test_a_centroid_is_not_driven_through(streets, kind):
    nodes = f"id,x,y,zone_id,node_type\na,0,0,,\nb,900,0,,\nc,0,90,y,\nz,400,0,z,{kind}\n"
    edges = "from,to,time_s,directed\na,b,90,0\na,c,9,0\na,z,1,0\nz,b,1,0\n"
    found = streets({"node.csv": nodes, "link.csv": edges})
    assert driven(found) == {"ab": 90, "ba": 90, "ac": 9, "ca": 9}
    assert zones_of(found) == {"y": "c", "z": "ab"}


def test_a_zones_namesake_that_holds_the_streets_together_is_no_centroid(streets):
    nodes = "id,x,y,zone_id\na,0,0,\nb,900,0,\nz,400,0,z\n"
    found = streets({"node.csv": nodes, "link.csv": "u,v,time_s,oneway\na,z,9,no\nz,b,9,no\n"})
    assert (len(driven(found)), zones_of(found)) == (4, {"z": "z"})


def test_a_zone_on_the_ends_of_a_motorway_moves_to_where_vehicles_can_turn(streets):
    nodes = "id,x,y,node_type\na,0,0,\nb,0,90,\ni,500,0,\no,500,90,\nz,600,0,centroid\n"
    edges = "u,v,time_s\na,b,9\nb,a,9\nz,i,9\ni,a,9\nb,o,9\no,z,9\n"
    found = streets({"node.csv": nodes, "link.csv": edges})
    assert (zones_of(found), found.account.mended["zone_moved_inwards"]) == ({"z": "ab"}, 1)


def test_stop_only_nodes_are_warned_of(streets, caplog):
    nodes = "node_index,is_stop_only,pos_x,pos_y\na,False,0,0\nb,True,900,0\nc,True,0,900\n"
    streets({"nodes.csv": nodes, "edges.csv": EDGES})
    assert "drive through the 2 nodes" in caplog.text


def test_a_mandl_plane_is_scaled_by_one_stated_speed(streets):
    files = {
        "m_nodes.txt": "id,lat,lon,terminal\n1,0,0,1\n2,3,4,1\n",
        "m_links.txt": "from,to,travel_time\n1,2,2\n2,1,2\n",
    }
    with pytest.raises(InputError, match=r"network\.drive_speed_kmh"):
        streets(files)
    found = streets(files, drive_speed_kmh=30)
    assert (found.crs, driven(found)) == (None, {"12": 120, "21": 120})
    assert [*found.length_m, found.x[1], found.y[1]] == pytest.approx([1000, 1000, 800, 600])


def test_the_scenario_settles_the_units(streets):
    files = {"nodes.csv": NODES, "edges.csv": "from,to,time,length\na,b,1.5,1.1\n"}
    found = streets(files, time_unit="min", length_unit="km")
    assert [*found.drive_s, *found.length_m] == pytest.approx([90, 1100])


@pytest.mark.parametrize("metres_per_unit", [0.3048, 1, 1000])
def test_a_unit_that_the_coordinates_disprove_is_mended(streets, caplog, metres_per_unit):
    files, metres = ring(metres_per_unit)
    found = streets(files | {"config.csv": "dataset_name,long_length\nx,mile\n"})
    assert found.length_m.tolist() == pytest.approx(metres)
    assert found.account.mended == {"length_unit": 40}
    assert "not mi" in caplog.text


def test_the_scenarios_unit_is_doubted_but_never_overruled(streets, caplog):
    files, metres = ring(0.3048)
    assert streets(files, length_unit="m").length_m[0] == pytest.approx(metres[0] / 0.3048)
    assert 'probably to "ft"' in caplog.text


@pytest.mark.parametrize("lon", [10, -120])
@pytest.mark.parametrize(("header", "swaps"), [("id,lat,lon", 40), ("id,lon,lat", None)])
def test_swapped_latitude_and_longitude_are_mended(streets, lon, header, swaps):
    found = streets(ring(lon=lon, header=header)[0])
    assert (round(found.x[0]), round(found.y[0])) == (lon, 55)
    assert found.account.mended.get("swapped_coordinates") == swaps


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("city", "nodes", "least_kmh", "most_kmh"),
    [
        ("manhattan", 4411, 15, 40),
        ("munich", 7617, 12, 50),
        ("gmns-lima", 2232, 40, 80),
        ("rivera", 84, 12, 35),
        ("tntp-anaheim", 416, 40, 90),
    ],
)
def test_real_tables_read_with_plausible_speeds(data, city, nodes, least_kmh, most_kmh):
    settings = NetworkSettings(path=data / city)
    network, zones = build_network(read_streets(settings), settings)
    assert network.node_count == nodes
    assert least_kmh < describe_network(network, settings)["mean_speed_kmh"] < most_kmh
    drivable = network.nodes_of(network.drivable)
    assert all(np.isin(members, drivable).any() for members in zones.values())
