"""Exports of the run that was worked out on paper, held to a validator and to GDAL."""

import csv
import json
import zipfile

import attrs
import geopandas
import gtfs_guru
import pandas as pd
import pytest
import shapely

import mixnet
from commands import mixnet_command
from paper_run import paper_run

ATLANTIC = "EPSG:32626"


def placed(**tables):
    """The run on paper in degrees: a is at (10, 50), and a block is 0.005 wide."""
    run = paper_run()
    run.summary["inputs"]["network"]["crs"] = "EPSG:4326"
    nodes = run.nodes.assign(x=10 + run.nodes["x"] / 1e5, y=50 + run.nodes["y"] / 1e5)
    run.arcs["bends"] = ["10.002 50.001,10.003 50.001"] + [""] * (len(run.arcs) - 1)
    changed = {name: change(getattr(run, name)) for name, change in tables.items()}
    return attrs.evolve(run, nodes=nodes, **changed)


def valid_feed(run, folder, **options):
    mixnet.export(run, "gtfs", folder / "feed.zip", **options)
    assert gtfs_guru.validate(str(folder / "feed.zip")).errors() == []
    with zipfile.ZipFile(folder / "feed.zip") as archive:
        texts = {name: archive.read(name).decode() for name in archive.namelist()}
    return {
        name.split(".")[0]: json.loads(text)
        if name.endswith("json")
        else list(csv.DictReader(text.split("\n")))
        for name, text in texts.items()
    }


def columns(rows, names):
    return [" ".join(row[name] for name in names.split()) for row in rows]


def nothing(table):
    return table.iloc[:0]


def test_a_feed_has_the_times_worked_out_on_paper(tmp_path):
    feed = valid_feed(placed(), tmp_path)
    trips = columns(feed["trips"], "route_id trip_id direction_id")
    assert trips == ["L L:0 0", "L L:1 1", "on-demand on-demand:0 "]
    # One rider's 5 s at a stop, over six departures, is 0.83 s.
    assert columns(feed["stop_times"][:6], "stop_id arrival_time departure_time") == [
        "a 08:00:00 08:00:00",
        "b 08:01:00 08:01:01",
        "d 08:03:01 08:03:02",
        "e 08:04:02 08:04:02",
        "e 08:00:00 08:00:00",
        "a 08:04:00 08:04:00",
    ]
    periods = columns(feed["frequencies"], "start_time end_time headway_secs")
    assert periods == ["08:00:00 09:00:00 600"] * 2
    assert columns(feed["shapes"][:4], "shape_pt_lon shape_pt_lat") == [
        "10.0000000 50.0000000",
        "10.0020000 50.0010000",
        "10.0030000 50.0010000",
        "10.0050000 50.0000000",
    ]
    assert len(feed["shapes"]) == 7 + 5
    assert "OpenStreetMap contributors" in feed["attributions"][0]["organization_name"]


def test_the_zone_holds_the_kept_streets_while_vehicles_serve(tmp_path):
    run = placed()
    feed = valid_feed(run, tmp_path)
    zone = shapely.geometry.shape(feed["locations"]["features"][0]["geometry"])
    assert zone.exterior.is_ccw
    inside = shapely.contains_xy(zone, run.nodes["x"], run.nodes["y"])
    assert "".join(run.nodes["node"][inside]) == "abcdefgh"
    window = "start_pickup_drop_off_window end_pickup_drop_off_window pickup_type drop_off_type"
    calls = columns(feed["stop_times"][-2:], window)
    assert calls == ["08:00:00 08:34:00 2 1", "08:00:00 08:34:00 1 2"]


def test_service_goes_on_past_midnight_with_no_departure_added(tmp_path):
    periods = {"start_s": [82800, 86400], "end_s": [86400, 90000], "departures": [7, 2]}
    run = placed(
        frequencies=lambda table: pd.concat([table] * 2).assign(**periods),
        legs=lambda legs: legs.assign(end_s=legs["end_s"] + 57600),
    )
    feed = valid_feed(run, tmp_path)
    periods = columns(feed["frequencies"][:2], "start_time end_time headway_secs")
    assert periods == ["23:00:00 24:00:00 515", "24:00:00 25:00:00 1800"]
    assert feed["stop_times"][-1]["end_pickup_drop_off_window"] == "24:34:00"


def test_a_loop_is_one_trip(tmp_path):
    run = placed(lines=lambda rows: rows.drop(5).assign(direction=0, sequence=range(9)))
    feed = valid_feed(run, tmp_path)
    assert [row["stop_id"] for row in feed["stop_times"] if row["stop_id"]] == list("abdea")


def test_an_empty_way_back_takes_nobody(tmp_path):
    run = placed(lines=lambda rows: rows.assign(is_open=1 - rows["direction"]))
    calls = valid_feed(run, tmp_path)["stop_times"][3:6]
    assert columns(calls, "stop_id pickup_type drop_off_type") == ["e 0 0", "e 1 1", "a 1 1"]


def test_a_direction_with_one_stop_lists_its_termini_too(tmp_path):
    run = placed(lines=lambda rows: rows.assign(is_stop=[1, 1, 0, 1, 1, 0, 0, 1, 0, 0]))
    assert columns(valid_feed(run, tmp_path)["stop_times"][4:7], "stop_id") == list("eca")


def test_a_run_with_no_lines_is_a_zone_alone(tmp_path):
    run = placed(lines=nothing, frequencies=nothing, legs=lambda legs: legs.query("mode != 'bus'"))
    assert columns(valid_feed(run, tmp_path)["routes"], "route_id") == ["on-demand"]


def test_a_run_with_no_vehicles_has_no_zone(tmp_path):
    run = placed(vehicles=nothing, legs=lambda legs: legs.query("mode != 'on_demand'"))
    assert not {"locations", "booking_rules"} & set(valid_feed(run, tmp_path))


def test_a_run_of_walkers_has_no_feed(tmp_path):
    with pytest.raises(mixnet.InputError, match="Everybody walks"):
        valid_feed(placed(legs=lambda legs: legs.query("mode == 'walk'")), tmp_path)


@pytest.mark.parametrize(
    ("ids", "spelled"),
    [
        (["=L", "007", 'a,"b"', "駅 ü", "'-x"], None),
        (["on-demand", "on-demand-zone", "NA", "-5", "@"], None),
        ([" L", "a\nb", "a_b", "", "a_b "], ["_L", "a_b_", "a_b", "_", "a_b__"]),
    ],
)
def test_ids_stay_exact_wherever_gtfs_can_hold_them(tmp_path, caplog, ids, spelled):
    run, new = placed(), dict(zip("Labde", ids, strict=True))
    names = "nodes", "arcs", "requests", "legs", "lines", "frequencies"
    run = attrs.evolve(run, **{name: getattr(run, name).replace(new) for name in names})
    feed = valid_feed(run, tmp_path)
    assert [feed["routes"][0]["route_id"], *columns(feed["stops"], "stop_id")] == (spelled or ids)
    assert ("GTFS cannot hold" in caplog.text) == bool(spelled)


def test_the_calendar_follows_the_options_then_the_scenario(tmp_path):
    run, dates = placed(), "start_date end_date"
    feed = valid_feed(run, tmp_path)
    assert columns(feed["calendar"], dates) == ["20250101 20501231"]
    assert feed["agency"][0]["agency_timezone"] == "UTC"
    run.summary["scenario"]["demand"] = {"time_zone": "europe/berlin"}
    feed = valid_feed(run, tmp_path, start_date="2030-03-01", end_date="2030-03-02", overwrite=True)
    assert columns(feed["calendar"], dates) == ["20300301 20300302"]
    assert feed["agency"][0]["agency_timezone"] == "Europe/Berlin"


def test_gdal_reads_the_layers_with_the_numbers_on_paper(tmp_path):
    flows = pd.DataFrame({"from_node": ["a"], "to_node": ["b"], "riders": [3]})
    run = placed(flows=lambda _: flows)
    mixnet.export(run, "geojson", tmp_path)
    lines, stops, flows = (
        geopandas.read_file(tmp_path / f"{name}.geojson") for name in ("lines", "stops", "flows")
    )
    assert lines.crs == "EPSG:4326"
    numbers = lines[["direction", "stops", "riders", "drive_s", "min_headway_s", "buses"]]
    assert numbers.to_numpy().tolist() == [[0, 4, 2, 240, 600, 1], [1, 0, 0, 240, 600, 1]]
    riders = stops[["node", "boardings", "alightings"]].to_numpy().tolist()
    assert riders == [["a", 1, 0], ["b", 1, 0], ["d", 0, 1], ["e", 0, 1]]
    assert stops.geometry[1].coords[0] == (10.005, 50)
    assert (flows["riders"][0], flows.geometry[0].coords[1]) == (3, (10.002, 50.001))
    mixnet.export(run, "geojson", tmp_path / "all.geojson")
    layers = geopandas.read_file(tmp_path / "all.geojson")["layer"]
    assert layers.value_counts().to_dict() == {"lines": 2, "stops": 4, "flows": 1}


def test_a_run_on_a_plane_is_placed_by_the_flag_that_the_message_names(tmp_path):
    paper_run().save(tmp_path / "run")
    command = "export", "run", "--format", "geojson", "--out", "map"
    assert ATLANTIC in mixnet_command(tmp_path, *command, code=2).stderr
    mixnet_command(tmp_path, *command, "--crs", ATLANTIC)
    stops = geopandas.read_file(tmp_path / "map/stops.geojson").to_crs(ATLANTIC)
    assert stops.geometry.x.tolist() == pytest.approx([0, 500, 1500, 2000], abs=0.02)


@pytest.mark.parametrize("name", ["gtfs", "gtfs.zip", "geojson", "geojson.geojson"])
def test_bytes_repeat_and_nothing_is_overwritten_unasked(tmp_path, name):
    def content():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    arguments = placed(), name.split(".")[0], tmp_path / name
    mixnet.export(*arguments)
    first = content()
    with pytest.raises(mixnet.InputError, match="--overwrite"):
        mixnet.export(*arguments)
    mixnet.export(*arguments, overwrite=True)
    assert content() == first


def test_an_export_never_replaces_a_run(tmp_path):
    placed().save(tmp_path)
    with pytest.raises(mixnet.InputError, match="holds a result"):
        mixnet.export(tmp_path, "gtfs", tmp_path, overwrite=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "kml"}, "Choose from gtfs, geojson, lintim, png, svg, pdf"),
        ({"format": "geojson"}, "suffix of another format"),
        ({"figures": ["lines"]}, "--figure does not apply"),
        ({"crs": ATLANTIC}, "are in EPSG:4326"),
        ({"crs": "flat"}, "not a known system"),
        ({"source": paper_run(), "crs": "EPSG:4326"}, "not on Earth"),
        ({"source": mixnet.Comparison(table=pd.DataFrame(), runs={})}, "folder of one run"),
        ({"time_zone": "Atlantis"}, "--time-zone: 'Atlantis' is unknown"),
        ({"start_date": "1/3/2025"}, "--start-date: '1/3/2025' is not a date"),
        ({"end_date": "2020-01-01"}, "before it starts"),
    ],
)
def test_bad_options_are_named_and_nothing_is_written(tmp_path, options, message):
    arguments = {"source": placed(), "format": "gtfs", "out": tmp_path / "feed.zip"}
    with pytest.raises(mixnet.InputError, match=message):
        mixnet.export(**arguments | options)
    assert not list(tmp_path.iterdir())


def test_a_picture_format_draws_a_figure(tmp_path):
    mixnet.export(placed(), "PNG", tmp_path / "map.png")
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
