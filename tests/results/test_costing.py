import attrs
import pandas as pd
import pytest

from mixnet.results.costing import rider_times
from paper_run import paper_run, recosted


def test_each_riders_time_is_split_as_on_paper():
    run = paper_run()
    times = rider_times(run)
    assert list(times) == ["walk_s", "wait_s", "ride_s", "transfers"]
    assert dict(zip(times.index, times.to_numpy().tolist(), strict=True)) == {
        "walker": [1400, 0, 0, 0],
        "bus": [700, 300, 130, 0],
        "van1": [0, 20, 200, 0],
        "van2": [0, 15, 130, 0],
        "fed": [360, 325, 390, 1],
        "van3": [700, 20, 70, 0],
    }


def test_a_tiny_city_costs_what_it_does_on_paper():
    parts = {
        "cost_walk": 4.64 * 3160 / 3600,
        "cost_wait": 4.64 * 680 / 3600,
        "cost_in_vehicle": 2.32 * 920 / 3600,
        "cost_transfers": 2.32 * 13 / 60,
        "cost_bus_capital": 78.1 + 2 * 1.2,
        "cost_bus_operating": 1.13 + 2 * 0.074,
        "cost_on_demand_capital": 2 * (78.1 + 4 * 1.2),
        "cost_on_demand_operating": (1.13 + 4 * 0.074) * 360 / 3600,
    }
    expected = {
        **{"trips": 6, "on_demand_fleet": 2, "bus_fleet": 1, "lines": 1, "transfers": 1},
        **{"walk_min": 3160 / 360, "wait_min": 680 / 360, "in_vehicle_min": 920 / 360},
        **{"fixed_share": 2 / 6, "wait_p50_min": 20 / 60, "wait_p90_min": 312.5 / 60},
        **{"total_cost": sum(parts.values()), "cost_per_trip": sum(parts.values()) / 6},
        **parts,
    }
    metrics = paper_run().metrics
    assert {name: metrics[name] for name in expected} == pytest.approx(expected)
    assert {type(value) for value in metrics.values()} == {int, float}


def test_a_line_owns_its_largest_fleet_and_runs_each_periods_buses():
    run = paper_run()
    rows = [("L", 0, 3600, 6, 3, 10), ("L", 3600, 10800, 6, 2, 10), ("M", 0, 3600, 1, 1, 20)]
    frequencies = pd.DataFrame(rows, columns=run.frequencies.columns)
    run.summary["scenario"]["costs"]["preset"] = "automated"
    metrics = recosted(attrs.evolve(run, frequencies=frequencies)).metrics
    assert (metrics["lines"], metrics["bus_fleet"]) == (2, 4)
    assert metrics["cost_bus_capital"] == pytest.approx(3 * (24.6 + 21) + (24.6 + 42))
    assert metrics["cost_bus_operating"] == pytest.approx(7 * (1.13 + 0.74) + (1.13 + 1.48))


def test_rounding_errors_are_not_waiting():
    requests = pd.DataFrame({"request_id": ["r"], "time_s": [28800.1]})
    times = {"start_s": [28800.1, 28900.3], "end_s": [28900.3, 29000.7]}
    legs = pd.DataFrame({"request_id": "r", "mode": "walk", **times})
    assert rider_times(attrs.evolve(paper_run(), requests=requests, legs=legs))[
        "wait_s"
    ].tolist() == [0]
