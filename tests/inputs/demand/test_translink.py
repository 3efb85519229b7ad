"""Translink's layout, on generated rows."""

import zipfile

import numpy as np
import pytest

from inputs.drawn import pairs, read, write_street
from mixnet import InputError

# Nodes are 198 m apart. Stop 1 is at node 0, stop 2 at node 9, and stop 3 far away.
NODES = "id,lon,lat\n" + "".join(f"{n},{153 + 0.002 * n:.3f},-27.0\n" for n in range(10))
STOPS = "stop_id,stop_lat,stop_lon,zone_id\n1, -27, 153,7\n2, -27, 153.018,7\n3, -28, 153,7\n"
OLD = "operator,month,route,direction,time,ticket_type,origin_stop,destination_stop,quantity\n"
NEW = OLD.upper().replace("TIME", "TIME_GROUPING")
EARLY, LATE = "Weekday (12:00am-8:29:59am)", "Weekday (7:00pm-11:59:59pm)"


def row(quantity, month="2019-03", route="600", time=LATE, origin=1, destination=2):
    return f"Bus,{month},{route},North,{time},go card,{origin},{destination},{quantity}\n"


@pytest.fixture
def draw(tmp_path):
    def draw(text, **keys):
        (tmp_path / "od.csv").write_text(text)
        if "zones" not in keys:
            (tmp_path / "stops.txt").write_text(STOPS)
        return read(write_street(tmp_path, NODES), tmp_path / "od.csv", **keys)

    return draw


@pytest.mark.parametrize("header", [OLD, NEW])
def test_a_month_becomes_a_weekday_and_every_trip_is_counted(draw, header):
    rows = [  # March 2019 has 21 weekdays
        row(21 * 200),
        row(21 * 100, route="N1", time=EARLY),
        row(21 * 2, route="700"),
        row(21 * 3, time="Weekend"),
        row(21 * 4, time="Unknown"),
        row(21 * 5, destination=""),
        row(21 * 6, destination=3),
        row(21 * 8, destination=99),
        row(21 * 9, destination=1),
    ]
    inputs = draw(header + "".join(rows), routes=("600", "n1"))
    assert inputs.report["demand"]["dropped"] == {
        **{"other_route": 2, "other_day": 7, "no_destination": 5},
        **{"too_far": 6, "unknown_stop": 8, "same_stop": 9},
    }
    assert set(pairs(inputs)) == {f"{a}>{b}" for a in (0, 1, 2) for b in (7, 8, 9)}
    assert list(np.histogram(inputs.demand.time_s / 3600, [0, 8.5, 19, 24])[0]) == [100, 0, 200]
    assert "stops.txt" in inputs.report["files"]


@pytest.mark.parametrize("february", ["2019-02", "Feb-19", "1/02/2019", "201902", "2019-02-01"])
def test_months_are_averaged_each_by_its_own_weekdays(draw, february):
    inputs = draw(OLD + row(21 * 100) + row(20 * 300, month=february), spread_m=0)
    assert pairs(inputs) == {"0>9": 200}


def test_stops_are_found_in_a_zipped_feed(draw, tmp_path):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as feed:
        feed.writestr("stops.txt", STOPS)
        feed.writestr("routes.txt", "route_id\n600\n")
    assert pairs(draw(OLD + row(42), zones=tmp_path / "feed.zip", spread_m=0)) == {"0>9": 2}


def test_missing_stops_and_routes_name_their_key(draw):
    with pytest.raises(InputError, match=r"demand\.zones"):
        draw(OLD + row(42), zones=None)
    with pytest.raises(InputError, match=r"demand\.routes"):
        draw(OLD + row(42), routes=("601",))


@pytest.mark.real_data
def test_queenslands_stops_place_generated_rows(data, tmp_path):
    nodes = "id,lon,lat\nherschel,153.0191,-27.4678\nparliament,153.0267,-27.4737\n"
    (tmp_path / "od.csv").write_text(OLD + row(63, destination=100) + row(21, destination=1000))
    stops = data / "queensland/stops.txt"
    inputs = read(write_street(tmp_path, nodes), tmp_path / "od.csv", zones=stops)
    assert pairs(inputs) == {"herschel>parliament": 3}
    assert inputs.report["demand"]["dropped"] == {"too_far": 1}
