import numpy as np
import pandas as pd
import pytest

import mixnet
from commands import SMALL
from mixnet.testing import scenario

STREET = scenario("street")


class ByGroup(mixnet.Metric):
    name = "by-group"
    trip_columns = ("group",)

    def measure(self, problem):
        means = problem.riders.groupby("group")["cost"].mean()
        return {f"cost_of_{group}": cost for group, cost in means.items()}


def rider_costs(run):
    """Price each rider's legs and the gaps between them."""
    costs, legs = run.summary["scenario"]["costs"], run.legs.assign(one=1)
    legs["hours"] = (legs["end_s"] - legs["start_s"]) / 3600
    walks, rides = (legs[(legs["mode"] == "walk") == on_foot] for on_foot in (True, False))
    ids = run.requests["request_id"]
    walk_h, ride_h = (
        part.groupby("request_id")["hours"].sum().reindex(ids, fill_value=0).to_numpy()
        for part in (walks, rides)
    )
    end_s = legs.groupby("request_id")["end_s"].max().reindex(ids).to_numpy()
    wait_h = (end_s - run.requests["time_s"].to_numpy()) / 3600 - walk_h - ride_h
    return (
        walk_h * costs["walk_per_h"] + wait_h * costs["wait_per_h"] + ride_h * costs["ride_per_h"]
    )


def test_the_spread_is_that_of_the_riders_own_costs():
    run = mixnet.compose(SMALL)
    cost = rider_costs(run)
    gini = np.abs(cost[:, None] - cost).mean() / (2 * cost.mean())
    assert run.metrics["rider_cost_sd"] == pytest.approx(cost.std())
    assert run.metrics["rider_cost_gini"] == pytest.approx(gini)


@pytest.mark.parametrize("simulate", [False, True])
def test_the_kilometres_of_a_street_worked_on_paper(simulate):
    # Every block is as long as the next, and takes a minute. The line is six blocks each way.
    block_km = mixnet.inspect(STREET).network.length_m[0] / 1000
    run = mixnet.compose(STREET, designer="greedy-od", simulate=simulate)
    ways = (
        run.bus_stop_times["trip_id"].nunique()
        if simulate
        else 2 * run.frequencies["departures"].sum()
    )
    assert run.metrics["bus_km"] == pytest.approx(ways * 6 * block_km, rel=1e-3) and ways > 0
    pooled = mixnet.compose(STREET, designer="none", simulate=simulate)
    blocks = pooled.vehicles["moving_s"].sum() / 60
    assert pooled.metrics["vehicle_km"] == pytest.approx(blocks * block_km, rel=1e-3)


def test_a_metric_reads_a_column_of_the_trips_and_shows_in_every_table(tmp_path):
    trips = pd.read_csv(STREET["demand"]["path"]).assign(group=["old", "young", "young"] * 4)
    trips.to_csv(tmp_path / "trips.csv", index=False)
    own = {"demand": tmp_path / "trips.csv", "metrics": [ByGroup()]}
    found = mixnet.compare(STREET, methods=["paper"], workers=1, out=tmp_path / "out", **own)
    run = found.runs["paper"]
    assert run.metrics["cost_of_old"] == pytest.approx(rider_costs(run)[::3].mean())
    for name in "comparison.csv", "runs.csv":
        assert "cost_of_old" in (tmp_path / "out" / name).read_text("utf-8"), name
    assert "Cost of old" in (tmp_path / "out" / "report.html").read_text("utf-8")
    swept = mixnet.sweep(STREET, vary={"seed": [0]}, workers=1, out=tmp_path / "sweep", **own)
    assert swept.table["cost_of_old"][0] == run.metrics["cost_of_old"]
    mixnet.Run.load(tmp_path / "out" / "paper").check()
    assert "cost_of_old" in mixnet.simulate(tmp_path / "out" / "paper", metrics=[ByGroup()]).metrics


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: "much", "expected a number"),
        (lambda: {"cost_per_trip": 0}, "a name that is taken"),
    ],
)
def test_a_faulty_metric_costs_its_own_columns_alone(answer, message, caplog):
    faulty = type("Faulty", (mixnet.Metric,), {"measure": lambda *_: answer()})()
    assert mixnet.compose(STREET, metrics=[faulty]).metrics == mixnet.compose(STREET).metrics
    assert message in caplog.text


def test_a_missing_column_is_named(caplog):
    mixnet.compose(STREET, metrics=[ByGroup()])
    assert "reads the column 'group'" in caplog.text
