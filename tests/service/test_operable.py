"""The planned service under the preset `operable`, and under a limit on the fleet."""

from itertools import product

import attrs
import numpy as np
import pytest

import mixnet
import mixnet.testing
from commands import SMALL
from mixnet.service.fleet_limit import lines_that_fit
from small_worlds import one_street, plan, streets

OPERABLE = SMALL | {"buses.preset": "operable", "assigner": "insertion"}
METHODS = ["paper", "g-benchmark", "f-benchmark", "on-demand-only", "cost-search"]


def test_a_line_worked_on_paper():
    # Each of 6 buses has its own riders. One halts at a, c and e, and one at b and d.
    rows = [("a", "e", 0), ("a", "c", 1), ("b", "d", 700)]
    run = plan(one_street(drive_s=68), rows, ["abcde"], [6], buses__preset="operable")
    rides_s = (run.legs["end_s"] - run.legs["start_s"]).tolist()
    assert rides_s == [4 * 68 + 17.5 + 30, 2 * 68 + 12.5 + 15, 2 * 68 + 10 + 15]
    # 6 x 544 s of driving, 30 s at the doors and 5 x 15 s lost are 3,369 s. The layover tops 3,600.
    assert run.frequencies[["buses", "capacity"]].to_numpy().tolist() == [[2, 20]]
    assert run.metrics["cost_bus_capital"] == pytest.approx(2 * (78.1 + 20 * 1.2))


@pytest.mark.parametrize(("riders", "size"), [(17, 20), (18, 40), (127, 150)])
def test_the_plan_leaves_room_on_the_bus(riders, size):
    rows = [("a", "e", second) for second in range(riders)]
    run = plan(one_street(), rows, ["abcde"], [1], buses__preset="operable")
    assert run.frequencies[["departures", "capacity"]].to_numpy().tolist() == [[1, size]]


def test_a_setter_that_knows_only_the_capacity_gets_more_departures():
    rows = [("a", "e", 25 * rider) for rider in range(140)]
    run = plan(one_street(), rows, ["abcde"], [1], buses__preset="operable")
    assert run.frequencies[["departures", "capacity"]].to_numpy().tolist() == [[2, 90]]


@pytest.mark.parametrize("limit", [{}, {"buses.max_fleet": 3}])
def test_every_built_in_method_obeys_the_preset(limit):
    settings = limit | {"designer.iterations": 150}
    comparison = mixnet.compare(OPERABLE, methods=METHODS, settings=settings, workers=1)
    assert comparison.table["bus_fleet"].max() == pytest.approx(
        3 if limit else 12, abs=0 if limit else 8
    )
    for run in comparison.runs.values():
        assert set(run.frequencies["capacity"]) <= {20, 40, 60, 90, 150}


@pytest.mark.parametrize("setter", ["min-cost", "fixed-headway"])
@pytest.mark.parametrize("city", mixnet.testing.CITIES)
def test_awkward_cities_are_planned_and_simulated(city, setter):
    settings = {"buses.preset": "operable", "designer.min_rider_share": 0.03, "reducer": "none"}
    plugins = {"designer": "greedy-od", "chooser": "cheapest", "residual": "feeder"}
    run = mixnet.compose(
        mixnet.testing.scenario(city),
        settings=settings,
        frequencies=setter,
        simulate=True,
        **plugins,
    )
    assert run.legs["request_id"].nunique() == run.metrics["trips"]


def two_lines(departures, **settings):
    """Two lines of 30 and 20 minutes a cycle, with 120 and 30 riders."""
    points = {"a": (1000, 1000), "b": (9000, 1000), "c": (9000, 6000)}
    rows = [("a", "b", 30 * n) for n in range(120)] + [("b", "c", 120 * n) for n in range(30)]
    network = streets(points, {("a", "b"): 900, ("b", "c"): 600})
    return plan(network, rows, ["ab", "bc"], departures, buses__dwell_s=0, **settings)


@pytest.mark.parametrize("max_fleet", [2, 3, 4, 6])
def test_buses_are_taken_away_where_that_costs_least(max_fleet):
    limited = two_lines([12, 12], buses__max_fleet=max_fleet)
    fleets = [pair for pair in product(range(1, 6), range(1, 5)) if sum(pair) <= max_fleet]
    least = min(two_lines([2 * one, 3 * other]).metrics["total_cost"] for one, other in fleets)
    assert limited.metrics["total_cost"] == pytest.approx(least)


def test_a_limit_that_does_not_bind_changes_nothing():
    assert two_lines(None, buses__max_fleet=99).metrics == two_lines(None).metrics


def test_the_line_with_fewer_riders_per_bus_is_closed():
    run = two_lines(None, buses__max_fleet=1)
    assert set(run.lines["node"]) == {"a", "b"}
    assert (run.legs["mode"] == "on_demand").sum() == 30


def test_a_line_that_is_too_large_leaves_its_buses_to_smaller_ones():
    assert lines_that_fit(np.array([900, 10, 30]), np.array([5, 1, 2]), 3).tolist() == [0, 1, 1]


def test_a_fleet_too_small_for_any_line_names_its_key():
    with pytest.raises(mixnet.InputError, match=r"buses\.max_fleet is 1.*smallest needs 2"):
        two_lines(None, buses__max_fleet=1, buses__max_headway_min=10)


@pytest.mark.parametrize(
    ("table", "column", "value", "fault"),
    [
        ("lines", "is_open", 1, "nearer to the one before than buses.min_stop_spacing_m"),
        ("frequencies", "capacity", 19, "or the size to buy for it"),
        ("frequencies", "buses", 1, "buses is not the number"),
    ],
)
def test_the_checker_holds_a_plan_to_the_preset(table, column, value, fault):
    street = one_street(block_m=200, drive_s=70)
    run = plan(street, [("a", "e", 0)], ["abcde"], [6], buses__preset="operable")
    with pytest.raises(mixnet.CheckError, match=fault):
        attrs.evolve(run, **{table: getattr(run, table).assign(**{column: value})}).check()


@pytest.mark.parametrize(
    ("key", "value", "fault"),
    [("stop_loss_s", 20, "faster than its streets and stops"), ("max_fleet", 1, "buses.max_fleet")],
)
def test_the_checker_reads_the_rules_from_the_summary(key, value, fault):
    run = two_lines([12, 12])
    run.summary["scenario"]["buses"][key] = value
    with pytest.raises(mixnet.CheckError, match=fault):
        run.check()
