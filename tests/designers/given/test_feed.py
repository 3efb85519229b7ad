import re
import shutil
from pathlib import Path

import attrs
import pytest
from pyproj import Transformer

import mixnet
from cities import city_of, demand_of, network_of
from commands import SMALL
from line_problems import ask_designer, design_problem
from mixnet.inputs import limits
from mixnet_plugins.designers.given.designer import Given

CRS = "+proj=aeqd +lon_0=9 +lat_0=48 +datum=WGS84"
DEGREES = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True).transform
# A dual carriageway: 0 to 5 eastward, and 6 to 11 westward 20 m north of it, with crossings.
POINTS = [(400 * i, 0) for i in range(6)] + [(2000 - 400 * i, 20) for i in range(6)]
ARCS = [(i, i + 1) for i in range(11) if i != 5] + [(i, 11 - i) for i in range(12)]
DUAL = attrs.evolve(network_of(POINTS, [(*arc, 30, 99) for arc in ARCS], two_way=False), crs=CRS)
EAST, WEST = [0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11]
EASTWARD, WESTWARD = [(0, 14), (810, 14), (2000, 14)], [(2000, 6), (1190, 6), (0, 6)]


def write_feed(folder, trips, types=None, shapes=True):
    """`trips` are (route, direction, points); each point is a stop and a point of the shape."""
    tables = {
        "routes": ["route_id,route_type"],
        "trips": ["route_id,trip_id,direction_id,shape_id"],
        "stops": ["stop_id,stop_lon,stop_lat"],
        "stop_times": ["trip_id,stop_sequence,stop_id,arrival_time"],
        "shapes": ["shape_id,shape_pt_sequence,shape_pt_lon,shape_pt_lat"],
    }
    for route in dict.fromkeys(trip[0] for trip in trips):
        tables["routes"].append(f"{route},{(types or {}).get(route, 3)}")
    for trip, (route, direction, points) in enumerate(trips):
        shape = [other[2] for other in trips].index(points)
        tables["trips"].append(f"{route},{trip},{direction},{shape}")
        for at, point in reversed(list(enumerate(points))):
            place = "{:.7f},{:.7f}".format(*DEGREES(*point))
            tables["stop_times"].append(f"{trip},{5 * at},{shape}-{at},")
            if shape == trip:
                tables["stops"].append(f"{shape}-{at},{place}")
                tables["shapes"].append(f"{shape},{5 * at},{place}")
    for name, rows in tables.items():
        if shapes or name != "shapes":
            (folder / f"{name}.txt").write_text("\n".join(rows))
    return folder


def problem_on(network=DUAL):
    return design_problem(city_of(network, demand_of([(0, 1, 0)])))


def lines_of(feed, network=DUAL, **options):
    lines = Given(path=feed, **options).design(problem_on(network))
    return {line.name: line for line in lines}


@pytest.mark.parametrize("directions", [(0, 1), ("", "")])
def test_a_shape_nearer_the_wrong_carriageway_stays_on_its_own(tmp_path, directions):
    trips = [("A", directions[0], EASTWARD), ("A", directions[1], WESTWARD)]
    line = lines_of(write_feed(tmp_path, trips))["A"]
    assert (line.nodes.tolist(), line.back.tolist()) == (EAST, WEST)
    assert line.stops.tolist() == [0, 2, 5, 6, 8, 11]


def test_stops_alone_are_joined_without_crossing_over(tmp_path):
    points = [(10, 5), (600, 14), (1400, 14), (1990, 5)]
    line = lines_of(write_feed(tmp_path, [("A", 0, points)], shapes=False))["A"]
    assert line.nodes.tolist() == EAST


def test_stops_alone_are_joined_by_a_long_way_round(tmp_path):
    points = [(0, 0), (300, 0), (300, 1200), (500, 1200), (500, 0), (800, 0)]
    arcs = [(node, node + 1, 30, 99) for node in range(5)]
    network = attrs.evolve(network_of(points, arcs), crs=CRS)
    stops = [(10, 0), (290, 0), (510, 0), (790, 0)]
    line = lines_of(write_feed(tmp_path, [("A", 0, stops)], shapes=False), network)["A"]
    assert line.nodes.tolist() == [0, 1, 2, 3, 4, 5]


def test_a_loop_is_closed(tmp_path):
    feed = write_feed(tmp_path, [("A", 0, [(0, 2), (2000, 2), (2000, 18), (30, 18)])])
    (route,) = ask_designer(Given(path=feed), problem_on())
    assert route.nodes.tolist() == [*EAST, *WEST, 0]


def test_routes_can_be_ordered(tmp_path):
    short = EASTWARD[:2]
    feed = write_feed(tmp_path, [("B", 0, short), ("A", 0, EASTWARD), *[("A", 0, short)] * 2])
    assert list(lines_of(feed)) == ["B", "A"]
    assert list(lines_of(feed, order="trips")) == ["A", "B"]
    assert list(lines_of(feed, routes=("A",))) == ["A"]
    (feed / "frequencies.txt").write_text(
        "trip_id,start_time,end_time,headway_secs\n0,24:00:00,25:00:00,600\n"
    )
    assert list(lines_of(feed, order="trips")) == ["B", "A"]


def test_every_route_is_accounted_for(tmp_path, caplog):
    leaving = [(0, 5), (400, 5), (400, 3000), (800, 3000), (800, 5), (2000, 5)]
    far = [(0, 900), (2000, 900)]
    trips = [("A", 0, EASTWARD), ("B", 0, leaving), ("C", 0, far), ("T", 0, EASTWARD)]
    lines = lines_of(write_feed(tmp_path, trips, types={"A": 704, "T": 0}))
    assert list(lines) == ["A", "B"] and lines["B"].nodes.tolist() == [9, 2, 3, 4, 5]
    assert "1 matched whole, 1 clipped to the map, 1 unmatched" in caplog.text
    assert "Clipped: B. Unmatched: C. Skipped: 1 not buses." in caplog.text


def test_a_zip_is_told_by_content_and_its_size_is_bounded(tmp_path):
    (tmp_path / "city").mkdir()
    write_feed(tmp_path / "city", [("A", 0, EASTWARD)])
    packed = Path(shutil.make_archive(tmp_path / "feed", "zip", tmp_path, "city"))
    packed = packed.rename(tmp_path / "download")
    assert lines_of(packed)["A"].nodes.tolist() == EAST
    small = limits.within(limits.Sizes(max_file_mb=1e-5))
    with small, pytest.raises(mixnet.InputError, match=r"sizes\.max_file_mb"):
        lines_of(packed)
    packed.write_bytes(packed.read_bytes()[:99])
    with pytest.raises(mixnet.InputError, match="damaged or cut short"):
        lines_of(packed)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("stops", "stop_id,stop_lon,stop_lat\n0-0,9,48", "is not in stops.txt"),
        ("routes", "route_id,route_type\nA,bus", "routes.txt, line 2, column 'route_type'"),
        ("routes", "route_id,route_type\nA,2", "1 not buses. No line is left"),
        ("trips", "route_id,service_id\nA,1", "no column 'trip_id'"),
    ],
)
def test_a_faulty_feed_is_refused_with_its_place(tmp_path, name, text, message):
    write_feed(tmp_path, [("A", 0, EASTWARD)])
    (tmp_path / f"{name}.txt").write_text(text)
    with pytest.raises(mixnet.InputError, match=message):
        lines_of(tmp_path)


def test_a_network_on_a_bare_plane_is_refused(tmp_path):
    with pytest.raises(mixnet.InputError, match=r"network\.crs"):
        lines_of(write_feed(tmp_path, [("A", 0, EASTWARD)]), attrs.evolve(DUAL, crs=None))


def test_an_exported_feed_reads_back_node_for_node(tmp_path, caplog):
    scenario = SMALL | {"assigner": "insertion"}
    first = mixnet.compose(scenario, designer="greedy-od", out=tmp_path / "run")
    mixnet.export(tmp_path / "run", "gtfs", tmp_path / "feed.zip")
    again = mixnet.compose(scenario, designer=Given(path=tmp_path / "feed.zip", stops="all"))
    assert first.metrics["lines"] > 1
    assert again.lines.equals(first.lines)
    assert "Skipped: 1 on demand (GTFS-Flex)" in caplog.text


@pytest.mark.real_data
def test_porto_alegres_routes_keep_the_length_of_their_shapes(data, caplog):
    folder = data / "porto-alegre"
    scenario = {"network.path": folder / "poa_osm.pbf", "demand.path": "synthetic"}
    designer = Given(path=folder / "poa_eptc.zip", routes=("T1", "T2", "2441"))
    settings = {"generator.requests": 200, "reducer": "none", "assigner": "insertion"}
    run = mixnet.compose(scenario | settings, designer=designer)
    assert " 0 unmatched" in caplog.text and run.metrics["lines"] > 1
    assert float(re.search(r"([\d.]+)% at most", caplog.text)[1]) < 10


def add_column(path, name, cells):
    rows = path.read_text().splitlines()
    path.write_text(
        "\n".join(f"{row},{cell}" for row, cell in zip(rows, [name, *cells], strict=True))
    )


WEEKS = (
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "work,1,1,1,1,1,0,0,20250106,20250112\nrest,0,0,0,0,0,1,0,20250106,20250112\n"
)


@pytest.mark.parametrize(
    ("changes", "first"),
    [
        ("", "a"),
        ("rest,20250112,1\nrest,20250113,1\n", "b"),
        ("".join(f"work,2025010{d},2\n" for d in "6789"), "b"),
    ],
)
def test_trips_are_counted_on_all_days(tmp_path, changes, first):
    write_feed(tmp_path, [("a", 0, EASTWARD[:2]), ("b", 0, EASTWARD), ("b", 0, EASTWARD)])
    add_column(tmp_path / "trips.txt", "service_id", ["work", "rest", "rest"])
    (tmp_path / "calendar.txt").write_text(WEEKS)
    (tmp_path / "calendar_dates.txt").write_text("service_id,date,exception_type\n" + changes)
    assert next(iter(lines_of(tmp_path, order="trips"))) == first


def test_a_trip_with_windows_at_its_stops_is_on_demand(tmp_path):
    write_feed(tmp_path, [("fixed", 0, EASTWARD), ("booked", 0, WESTWARD)])
    add_column(
        tmp_path / "stop_times.txt", "start_pickup_drop_off_window", [""] * 3 + ["06:00:00"] * 3
    )
    assert list(lines_of(tmp_path)) == ["fixed"]


def test_a_trip_runs_only_its_own_part_of_a_shape(tmp_path):
    write_feed(tmp_path, [("r", 0, EASTWARD)])
    header, _, *first_two = (tmp_path / "stop_times.txt").read_text().splitlines()
    (tmp_path / "stop_times.txt").write_text("\n".join([header, *first_two]))
    assert list(lines_of(tmp_path)["r"].nodes) == [0, 1, 2]
