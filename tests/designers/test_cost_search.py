import numba
import numpy as np
import pytest

import mixnet
from commands import SMALL
from mixnet_plugins.designers.cost_search.chains import Chains
from mixnet_plugins.designers.cost_search.designer import CostSearch
from mixnet_plugins.designers.cost_search.drawing_rules import DrawingRules
from mixnet_plugins.designers.cost_search.street_map import StreetMap
from mixnet_plugins.designers.greedy_od import GreedyOd
from small_worlds import NO_WALKING, one_street, trips_of

QUICK = {"assigner": "insertion", "generator.requests": 1000}
OPERABLE = {"buses.preset": "operable", "limits.max_walk_min": 6}


def cost(run):
    return run.metrics["cost_per_trip"]


def search(iterations, **settings):
    settings = QUICK | {"designer.iterations": iterations} | settings
    return mixnet.compose(SMALL, designer="cost-search", settings=settings)


def test_searching_beats_the_designs_that_it_starts_from():
    others = [
        mixnet.compose(SMALL, designer=name, settings=QUICK)
        for name in ("greedy-paths", "greedy-od", "none")
    ]
    least = min(map(cost, others))
    assert cost(search(0)) == pytest.approx(least)
    found = search(3000)
    assert cost(found) < 0.97 * least
    assert found.line_shapes()["directness"].min() >= 0.6 - 1e-6


def test_a_chain_knows_its_cost_wherever_its_prices_run_out():
    problem = mixnet.problem(SMALL, settings=QUICK)
    chains = Chains(problem, DrawingRules(problem=problem, streets=StreetMap.of(problem)))
    start = chains.priced(GreedyOd().design(problem))
    for budget in range(6, 150):
        passed = chains.search(start, 1, budget, is_given=False)
        assert len(passed) == 2 and passed[-1].cost < 1.5 * start.cost


def test_the_result_is_the_same_on_one_thread_and_on_several(monkeypatch):
    city, found = {"generator.city": "suburban", "generator.requests": 300}, []
    for threads in (2, 1):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        found.append(search(12_100, **OPERABLE, **city))
    assert found[0].lines.equals(found[1].lines) and len(found[0].lines)


def test_the_trips_along_one_street_get_the_line_that_brute_force_finds():
    trips = trips_of([("b", "e", 20 * n) for n in range(150)] + [("a", "f", 0)])
    scenario = {"network": one_street("abcdef"), "demand": trips}
    problem = mixnet.problem(**scenario, settings=NO_WALKING)
    lines = [mixnet.Line(range(first, last + 1)) for last in range(6) for first in range(last)]
    least = min(problem.evaluate([line])["total_cost"] for line in lines)
    assert problem.evaluate(CostSearch().design(problem))["total_cost"] <= 1.001 * least


@pytest.mark.parametrize(
    ("option", "bound", "column"),
    [
        ("min_directness", 0.95, "directness"),
        ("max_turns_per_km", 0.8, "turns_per_km"),
        ("max_overlap", 0.05, "overlap"),
    ],
)
def test_each_bound_holds_for_the_figure_that_the_run_reports(option, bound, column):
    sign = -1 if option.startswith("min") else 1
    free, bounded = (
        sign * search(1500, **{"limits.max_walk_min": 6}, **own).line_shapes()[column]
        for own in ({}, {f"designer.{option}": bound})
    )
    assert len(bounded) and bounded.max() <= sign * bound + 1e-6 < free.max()


def test_the_way_back_keeps_near_the_way_out():
    run = search(1500, **{"limits.max_walk_min": 6, "designer.max_gap_m": 250})
    problem = mixnet.problem(SMALL)
    place_m = dict(zip(problem.network.ids, problem.network.xy_m @ [1, 1j], strict=True))
    assert run.metrics["lines"]
    for _, rows in run.lines.groupby("line_id"):
        out, back = (
            np.array([place_m[node] for node in way["node"]])
            for _, way in rows.groupby("direction")
        )
        gaps_m = np.abs(out[:, None] - back)
        assert max(gaps_m.min(axis=0).max(), gaps_m.min(axis=1).max()) <= 250.01


def test_operable_lines_are_direct_and_get_stops_and_sizes_that_can_be_simulated():
    run = search(3000, **OPERABLE)
    assert run.line_shapes()["directness"].min() >= 0.7 - 1e-6
    assert set(run.summary["least_seats"].values()) <= {20, 40, 60, 90, 150}
    assert mixnet.simulate(run).metrics["denied_share"] < 0.02


def test_it_improves_given_lines_and_keeps_their_names(tmp_path, caplog):
    today = mixnet.compose(SMALL, settings=QUICK | OPERABLE)
    table = today.lines.query("direction == 0").assign(line_id=lambda rows: "old" + rows["line_id"])
    table[["line_id", "node"]].to_csv(tmp_path / "today.csv", index=False)
    start = {"designer.start": tmp_path / "today.csv"} | OPERABLE
    with caplog.at_level("INFO"):
        same, better = search(0, **start), search(1500, **start)
    assert set(same.lines["line_id"]) == set(table["line_id"])
    assert cost(better) < 0.99 * cost(same)
    assert set(better.lines["line_id"]) & set(table["line_id"])
    assert "Lines changed: old" in caplog.text
    with pytest.raises(mixnet.InputError, match=r"does not exist. Check designer\.start"):
        search(0, **{"designer.start": tmp_path / "none.csv"})


def test_no_line_is_drawn_where_vehicles_cost_nothing():
    free = {"costs.vehicle_capital": 0, "costs.seat_capital": 0, "generator.requests": 40}
    assert search(200, **free).metrics["lines"] == 0


def test_it_does_not_get_round_buses_that_return_empty():
    run = search(300, **{"buses.return_empty": True})
    assert set(run.legs["direction"].dropna()) <= {0} and run.metrics["lines"]


def test_it_keeps_to_a_fleet_limit():
    run = search(1000, **{"buses.max_fleet": 3})
    assert 0 < run.metrics["bus_fleet"] <= 3


@pytest.mark.parametrize(
    "settings", [{"generator.requests": 1}, {"limits.max_walk_min": 0}], ids=str
)
def test_the_whole_method_loses_to_none_of_the_papers(settings):
    methods = ["cost-search", "paper", "g-benchmark", "f-benchmark", "on-demand-only"]
    table = mixnet.compare(SMALL, methods=methods, settings=settings, workers=1).table
    assert table["cost_per_trip"][0] <= 1.01 * table["cost_per_trip"][1:].min()
