import json
from collections import Counter

import numpy as np
import pytest

from inputs.drawn import pairs, read, write_street
from mixnet import InputError


@pytest.fixture
def draw(tmp_path):
    def draw(text, zones=None, **keys):
        (tmp_path / "od.csv").write_text(text, "utf-8")
        if zones:
            keys["zones"] = tmp_path / "zones"
            keys["zones"].write_text(zones, "utf-8")
        return read(write_street(tmp_path), tmp_path / "od.csv", **keys)

    return draw


@pytest.mark.parametrize(
    "text",
    [
        "from,to,demand\n1,2,3\n2,1,1\n3,1,2\n",
        "Survey\nOrigin Node;Destination Node;Count\n1;2;3,0\n2;1;1,0\n3;1;2,0\n3;2;\n",
        ",1,2,3\n1,0,3,0\n2,1,0,0\n3,2,0,0\n",
        "from/to,3,2,1,Total\n1,,3,-,3\n2,,,1,1\n3,,,2,2\nTotal,0,3,3,6\n",
    ],
)
def test_whole_counts_come_out_as_they_are_in_an_assumed_hour(draw, text):
    inputs = draw(text)
    assert pairs(inputs) == {"1>2": 3, "2>1": 1, "3>1": 2}
    assert set(inputs.demand.time_s // 3600) == {7}
    assert "7 h to 8 h" in str(inputs.report["demand"]["assumed"])


def test_fractions_are_drawn_without_bias_and_keep_the_total(draw):
    seen = Counter()
    for seed in range(100):
        drawn = pairs(draw("from,to,trips\n1,2,0.2\n2,3,1.5\n3,4,0.3\n", seed=seed))
        assert drawn.total() == 2
        seen += drawn
    assert [seen["1>2"], seen["2>3"], seen["3>4"]] == pytest.approx([20, 150, 30], abs=13)


def test_requests_is_met_by_the_usable_trips_and_the_rest_leads_to_its_lines(draw):
    inputs = draw("from,to,trips\n1,2,3\n\n1,9,2\n4,4,1\n2,1,1\n", requests=8)
    assert pairs(inputs) == {"1>2": 6, "2>1": 2}
    dropped = {why: list(np.concatenate(p)) for why, p in inputs.accounts["demand"].dropped.items()}
    assert dropped == {"unknown_node": ["line4"] * 4, "same_node": ["line5"] * 2}
    assert inputs.report["demand"]["read"] == 14
    assert {"line2_6", "line6_1"} <= set(inputs.demand.ids)


@pytest.mark.parametrize(
    ("names", "cells", "hours"),
    [
        ("period", "07:00-09:00", (7, 9)),
        ("period", "PM peak (4-6pm)", (16, 18)),
        ("period", "0630_0700", (6.5, 7)),
        ("period", "23:00 to 01:00", (23, 25)),
        ("period", "10:00-10:59", (10, 11)),
        ("period", "10-12", (10, 12)),
        ("hour", "17", (17, 18)),
        ("start,end", "6,8", (6, 8)),
        ("start_time,end_time", "06:15,06:45", (6.25, 6.75)),
        ("start_min,end_min", "600,660", (10, 11)),
        ("date,hour", "2024-03-01,9", (9, 10)),
    ],
)
def test_trips_fill_their_period(draw, names, cells, hours):
    time_h = draw(f"origin,destination,trips,{names}\n1,2,2000,{cells}\n").demand.time_s / 3600
    assert (time_h.min(), time_h.max()) == pytest.approx(hours, abs=0.01)
    assert time_h.max() < hours[1]


def test_a_window_keeps_its_share_of_a_period(draw):
    inputs = draw("from,to,period,trips\n1,2,6-10,40\n2,1,12-13,5\n", window_h=(7, 8), scale=2)
    assert pairs(inputs) == {"1>2": 20}
    assert inputs.report["demand"]["dropped"] == {"outside_window": 70}


def test_early_hours_are_of_the_next_day_only_in_a_window_past_midnight(draw):
    text = "from,to,time,trips\n" + "".join(f"1,{to},{h}:00,1\n" for to in "23" for h in range(24))
    assert draw(text).demand.time_s.max() < 86_400
    assert list(draw(text, window_h=(23, 1)).demand.time_s // 3600) == [23, 23, 24, 24]


def square(zone, west, east):
    ring = [[west, -9], [east, -9], [east, 9], [west, 9], [west, -9]]
    return {"properties": {"zone": zone}, "geometry": {"type": "Polygon", "coordinates": [ring]}}


@pytest.mark.parametrize(
    "zones",
    [
        "zone,node\nA,1\nA,2\nB,6\n",
        "zone,x,y\nA,1500,0\nB,6100,0\n",
        json.dumps({"features": [square("A", -900, 2100), square("B", 5900, 9000)]}),
    ],
)
def test_trips_within_a_zone_join_different_nodes(draw, zones):
    text = "o_zone,d_zone,trips\nA,A,50\nA,B,50\nB,B,3\nA,C,2\n"
    inputs = draw(text, zones, spread_m=600)
    assert set(pairs(inputs)) == {"1>2", "2>1", "1>6", "2>6"}
    assert inputs.report["demand"]["dropped"] == {"same_node": 3, "unknown_zone": 2}


@pytest.mark.parametrize("extra", ["total_amount", "total"])
def test_a_trip_list_with_a_number_per_trip_stays_a_list(draw, extra):
    assert pairs(draw(f"time,origin,destination,{extra}\n60,1,2,4\n")) == {"1>2": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,trips\n1,2,-1\n", "line 2.*not a count"),
        ("from,to,trips\n1,2,1e12\n", "limit"),
        ("from,to,trips\n1,2,0\n", "counts no trip"),
        ("from,to,trips\n8,9,1\n", "unknown_.*leading zeros"),
        ("from_zone,to_zone,trips\n1,2,1\n", "demand.zones"),
        ("from,to,trips,period\n1,2,1,AM\n", "'AM' is not a period"),
        ("from,to,trips,start,end\n1,2,1,700,900\n", "demand.time_unit"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_its_cause(draw, text, message):
    with pytest.raises(InputError, match=message):
        draw(text)


def between_zones(draw, in_trips, in_zones):
    """Two trips from the first of three zones, each of which is a node, and one from the second."""
    first, second, third = in_trips.split()
    trips = f"from_zone;to_zone;trips\n{first};{third};2\n{second};{third};1\n"
    zones = "".join(f"{zone};{node}\n" for node, zone in enumerate(in_zones.split(), 1))
    return pairs(draw(trips, "zone_id;node\n" + zones))


@pytest.mark.parametrize(
    ("clean", "as_saved"),
    [
        ("12 13 14", "\uff11\uff12 13 14"),
        ("A12 A13 A14", "\uff21\uff11\uff12 A13 A14"),
        ("12 13 14", "\u0661\u0662 13 14"),
        ("100000 100001 100002", "1e+05 100001 100002"),
        ("120000 130000 140000", "1.20E+05 1.30E+05 1.40E+05"),
        ("120000 130000 140000", "1,2E+05 130000 140000"),
        ("36061000100 36061000101 7", "3.6061000100E+10 3.6061000101E+10 7"),
        ("06061000100 06061000200 7", "6.0610001E+09 6.0610002E+09 7"),
    ],
)
def test_zone_ids_as_people_save_and_type_them_give_the_same_trips(draw, clean, as_saved):
    for spellings in (clean, clean), (as_saved, clean), (clean, as_saved):
        assert between_zones(draw, *spellings) == {"1>3": 2, "2>3": 1}


@pytest.mark.parametrize(
    ("in_trips", "in_zones", "file"),
    [
        ("1.20E+05 7 8", "120000 120001 8", "od.csv"),
        ("1.23457E+11 7 8", "123456789012 7 8", "od.csv"),
        ("123456789012 7 8", "1.23457E+11 7 8", "zones"),
        ("1.23457E+11 1.23457E+11 8", "1.23457E+11 1.23457E+11 8", "zones"),
    ],
)
def test_a_rounded_zone_id_is_refused_in_the_file_that_has_it(draw, in_trips, in_zones, file):
    with pytest.raises(InputError, match=rf"{file}, line .*lost its last digits"):
        between_zones(draw, in_trips, in_zones)


def test_an_unknown_zone_with_all_its_digits_costs_its_row_alone(draw):
    assert between_zones(draw, "1e+05 7 8", "6 7 8") == {"2>3": 1}
    assert between_zones(draw, "6 120000 8", "7 1.20E+05 8") == {"2>3": 1}


@pytest.mark.real_data
def test_riveras_fractions_keep_their_total(data):
    path = data / "rivera/rivera1_demand.txt"
    total = np.loadtxt(path, delimiter=",", skiprows=1)[:, 2].sum()
    assert read(path.parent, path).report["demand"]["used"] == pytest.approx(total, abs=1)


@pytest.mark.real_data
def test_limas_zones_at_the_rim_are_their_nodes(data):
    path = data / "gmns-lima/demand.csv"
    report = read(path.parent, path).report["demand"]
    assert report["read"] == np.loadtxt(path, delimiter=",", skiprows=1)[:, 2].sum()
    assert "unknown_zone" not in report["dropped"]
    assert "25 zones" in str(report["assumed"])
