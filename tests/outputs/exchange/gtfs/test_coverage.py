"""A feed has a bus for every rider: at headways for a plan, and trip by trip for a simulation."""

import gtfs_guru
import numpy as np
import pandas as pd
import pytest

import mixnet
from commands import SMALL
from small_worlds import one_street, plan

SCENARIO = SMALL | {"buses.preset": "operable", "residual": "feeder", "assigner": "insertion"}


def feed_of(run, folder, crs=None):
    mixnet.export(run, "gtfs", folder / "feed", crs=crs)
    assert gtfs_guru.validate(str(folder / "feed")).errors() == []
    tables = {file.stem: pd.read_csv(file, dtype=str) for file in folder.glob("feed/*.txt")}
    for table in tables.values():
        for column in table.filter(regex="_time$"):
            table[column] = pd.to_timedelta(table[column]).dt.total_seconds()
    return tables


def test_buses_before_and_after_the_periods_worked_on_paper(tmp_path):
    # r0 boards at 08:05, 15 minutes down the line, and r1 boards at its start at 09:04.
    rows = [("d", "e", 0), ("a", "b", 3540), ("a", "b", 3 * 3600)]
    run = plan(one_street(drive_s=300), rows, ["abcde"], [6], buses__dwell_s=0)
    windows = feed_of(run, tmp_path, "EPSG:32626")["frequencies"].query("trip_id == '1:0'")
    minutes = (windows[["start_time", "end_time"]] / 60 - 480).to_numpy().tolist()
    assert minutes == [[-10, 0], [0, 60], [60, 80], [180, 240]]


@pytest.mark.parametrize("chooser", ["first-line", "transfers"])
def test_a_planned_feed_has_a_trip_for_every_rider(tmp_path, chooser):
    run = mixnet.compose(SCENARIO, chooser=chooser)
    feed = feed_of(run, tmp_path)
    rides = run.legs[run.legs["mode"] == "bus"]
    assert len(rides) > 100
    for (line, direction), own in rides.groupby(["service_id", "direction"]):
        calls, windows = (
            feed[name][feed[name]["trip_id"] == f"{line}:{direction}"]
            for name in ("stop_times", "frequencies")
        )
        after_s = calls.set_index(calls["stop_sequence"].astype(int))["departure_time"]
        left_s = (
            own["start_s"].to_numpy() - (after_s[own["board_sequence"]] - after_s[0]).to_numpy()
        )
        starts_s = np.concatenate(
            [np.arange(w.start_time, w.end_time, int(w.headway_secs)) for w in windows.itertuples()]
        )
        assert starts_s.min() - 1 <= left_s.min() and left_s.max() <= starts_s.max() + 1
        assert np.abs(left_s[:, None] - starts_s).min(axis=1).max() <= 1800 + 1


def test_a_simulated_feed_is_the_timetable_with_a_block_per_bus(tmp_path):
    run = mixnet.compose(SCENARIO, simulate=True)
    feed, halts = feed_of(run, tmp_path), run.bus_stop_times
    assert "frequencies" not in feed
    blocks = feed["trips"].dropna(subset="block_id").set_index("trip_id")["block_id"]
    assert blocks.to_dict() == halts.groupby("trip_id")["bus_id"].first().to_dict()
    calls = feed["stop_times"].assign(sequence=lambda rows: rows["stop_sequence"].astype(int))
    found = halts.merge(calls, on=["trip_id", "sequence"])
    assert len(found) == len(halts) < len(calls)
    assert found["stop_id"].equals(found["node"])
    assert np.abs(found["arrival_time"] - found["arrive_s"]).max() <= 0.5
    assert np.abs(found["departure_time"] - found["depart_s"]).max() <= 0.5
