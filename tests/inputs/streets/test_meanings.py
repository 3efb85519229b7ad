"""Speeds, directions and kinds of link, as tables spell them."""

import pytest

from grid_town import ARCS, STREETS, driven, edges, inspect_streets, warnings_of
from mixnet import InputError

MILE_M = 1609.344


@pytest.mark.parametrize(
    ("columns", "kmh"),
    [
        ({"speed_limit_mph": 45}, 72.42),
        ({"Speed (m/s)": 10}, 36),
        ({"maxSpeedKph": 36}, 36),
        ({"free_speed": "25 mph"}, 40.23),
        ({"freespeed": 13.889}, 50),
        ({"freespeed": 10}, 36),
        ({"speed": 8.33}, 30),
        ({"freespeed": 50}, 50),
        ({"length": 400 / MILE_M, "speed_limit": 25}, 40.23),
        ({"length": 400 / MILE_M, "maxspeed": 25}, 25),
        ({"vmax": 36}, 36),
        ({"duration": "00:00:40"}, 36),
        ({"length": "0.4 km", "travel_time": "0.5 min"}, 48),
    ],
)
def test_a_speed_is_found_in_its_unit(tmp_path, columns, kmh):
    found = inspect_streets(tmp_path, edges(**{"length": 400} | columns))
    assert found.report["network"]["mean_speed_kmh"] == pytest.approx(kmh, abs=0.02)


def test_a_speed_with_two_readings_needs_its_key(tmp_path):
    with pytest.raises(InputError, match=r"in m/s, as MATSim's are, or in km/h.*speed_unit"):
        inspect_streets(tmp_path, edges(length=400, freespeed=30))
    assert (
        driven(inspect_streets(tmp_path, edges(length=400, freespeed=20), speed_unit="m/s"))[
            "1", "2"
        ]
        == 20
    )
    assert "usual limits in mph" in warnings_of(
        inspect_streets(tmp_path, edges(length=400, speed=35))
    )


@pytest.mark.parametrize(
    ("name", "both", "forward", "backward"),
    [
        ("oneway", "B", "F", "T"),
        ("oneway", "no", "F", "T"),
        ("oneway", "", "yes", "-1"),
        ("ONEWAY", "", "FT", "TF"),
        ("one_way", "0", "1", "-1"),
        ("Dir", "0", "1", "-1"),
        ("direction", "both", "forward", "backward"),
        ("trafdir", "TW", "FT", "TF"),
        ("two_way", "true", "false", "reverse"),
    ],
)
def test_codes_for_directions_give_the_same_arcs(tmp_path, name, both, forward, backward):
    codes = [{("1", "2"): forward, ("6", "7"): backward}.get(street, both) for street in STREETS]
    found = inspect_streets(tmp_path, edges(STREETS, time_s=40, **{name: codes}))
    assert set(driven(found)) == set(ARCS) - {("2", "1"), ("6", "7")}


def test_an_empty_oneway_adds_no_way_back_where_the_table_lists_those(tmp_path):
    assert len(driven(inspect_streets(tmp_path, edges(ARCS[1:], time_s=40, oneway="")))) == 47


def test_t_and_f_alone_are_true_and_false_with_a_warning(tmp_path):
    table = edges(STREETS, time_s=40, oneway=["T"] + ["F"] * 23)
    found = inspect_streets(tmp_path, table)
    assert len(driven(found)) == 47 and "Geofabrik" in warnings_of(found)


@pytest.mark.parametrize(
    ("name", "usual", "odd", "footways", "dropped"),
    [
        ("facility_type", "local", "Light Rail", 0, 1),
        ("type", "residential", "ferry", 0, 1),
        ("highway", "primary", "construction", 0, 1),
        ("fclass", "primary", "track_grade2", 1, 0),
        ("link_type", "local", "Bike Path", 1, 0),
        ("modes", "car,pt", "pt", 0, 1),
        ("allowed_us", "auto", "walk;bike", 1, 0),
        ("railway", "", "tram", 0, 1),
    ],
)
def test_links_that_are_no_road_are_not_driven(tmp_path, name, usual, odd, footways, dropped):
    found = inspect_streets(
        tmp_path, edges([*ARCS, ("1", "16")], time_s=40, **{name: [usual] * 48 + [odd]})
    )
    report = found.report["network"]
    assert set(driven(found)) == set(ARCS)
    assert (report["footways"], report["dropped"].get("not_a_street", 0)) == (footways, dropped)


def test_a_class_that_may_be_no_road_is_driven_with_a_warning(tmp_path):
    found = inspect_streets(tmp_path, edges(time_s=40, road_type="bike boulevard"))
    assert len(driven(found)) == 48 and "bike boulevard" in warnings_of(found)


def test_names_that_a_shapefile_has_cut_are_known(tmp_path):
    table = edges(length=400, travel_tim=40).rename(
        columns={"from": "from_node_", "to": "to_node_id"}
    )
    assert set(driven(inspect_streets(tmp_path, table)).values()) == {40}


def test_groups_of_uses_are_opened(tmp_path):
    (tmp_path / "town").mkdir()
    groups = 'use_group,uses\nslow,"wheels, walk"\nwheels,"bike, slow"\nmotor,"sov, bus"\n'
    (tmp_path / "town/use_group.csv").write_text(groups)
    found = inspect_streets(tmp_path, edges(time_s=40, allowed_uses=["slow"] + ["motor"] * 47))
    assert found.report["network"]["footways"] == 1
