import numpy as np
import pytest
from scipy.stats import spearmanr

import mixnet
from commands import SMALL
from mixnet_plugins.choosers.first_line import FirstLine
from mixnet_plugins.designers.greedy_od import GreedyOd
from priced_cities import CITY, STYLES, Fixed, problem_of, random_lines
from small_worlds import NO_WALKING, one_street, trips_of


@pytest.fixture(scope="module")
def problem():
    return problem_of(assigner="insertion", **{"generator.requests": 1000})


@pytest.mark.parametrize("residual", ["direct", "feeder"])
def test_evaluate_gives_the_very_metrics_of_the_run(residual):
    problem = problem_of(residual=residual)
    lines = random_lines(problem, 4, 0)
    problem.estimate(lines)
    run = mixnet.compose(SMALL, residual=residual, designer=Fixed(lambda _: lines))
    assert problem.evaluate(lines) == run.metrics


def test_simulate_gives_the_very_metrics_of_the_simulated_run():
    settings = {"assigner": "insertion", "buses.preset": "operable"}
    problem = problem_of(**settings)
    lines = random_lines(problem, 4, 0)
    run = mixnet.compose(SMALL, designer=Fixed(lambda _: lines), settings=settings, simulate=True)
    assert problem.simulate(lines) == run.metrics
    assert problem._referee._referee.evaluations == 2 * problem.evaluation_weight


def test_the_estimate_of_no_lines_is_their_simulated_cost(problem):
    assert problem.estimate([]).total_cost == pytest.approx(
        problem.evaluate([])["total_cost"], rel=0.005
    )


def test_the_estimate_leaves_on_demand_whom_no_line_covers(problem):
    lines = random_lines(problem, 6, 1)
    covered = np.concatenate([problem.coverage(line).request for line in lines])
    ends = problem.roads.nearest[[problem.demand.origin, problem.demand.destination]]
    left = np.setdiff1d(np.flatnonzero(ends[0] != ends[1]), covered)
    assert len(np.setxor1d(problem.estimate(lines).on_demand, left)) <= 0.01 * len(left)


def test_transfers_are_counted_where_the_chooser_allows_them(problem):
    changing = problem_of(assigner="insertion", chooser="transfers", **{"generator.requests": 1000})
    lines = random_lines(problem, 6, 1)
    single, found = problem.estimate(lines), changing.sketch(lines, prices=0).estimate
    assert single.transfers == 0 < found.transfers == len(single.on_demand) - len(found.on_demand)


def test_the_lines_that_a_chooser_would_close_cost_nothing():
    city = {"generator.city": "suburban", "generator.requests": 1000}
    problem = problem_of(assigner="insertion", chooser="cheapest", **city)
    lines = random_lines(problem, 12, 1)
    found, run = problem.estimate(lines), problem.evaluate(lines)
    all_open = problem.sketch(lines, prices=0).estimate
    assert all_open.total_cost > 1.1 * run["total_cost"]
    assert abs(found.total_cost - run["total_cost"]) < (all_open.total_cost - run["total_cost"]) / 2
    assert (
        np.count_nonzero(found.riders) == np.count_nonzero(found.buses.any(axis=1)) == run["lines"]
    )


@pytest.mark.parametrize("seed", range(4))
def test_feeding_by_choice_never_costs_more_than_direct_service(seed):
    city = {"assigner": "insertion", "limits.max_walk_min": 5, "generator.requests": 1000}
    direct, hybrid = (problem_of(**city, residual=name) for name in ("direct", "hybrid"))
    lines = random_lines(direct, 3, seed)
    assert hybrid.estimate(lines).total_cost <= 1.0001 * direct.estimate(lines).total_cost


def test_the_estimate_ranks_sets_as_simulation_does(problem):
    sets = [random_lines(problem, 1 + 3 * seed, seed) for seed in range(12)]
    estimated = [problem.estimate(lines).total_cost for lines in sets]
    simulated = [problem.evaluate(lines)["total_cost"] for lines in sets]
    assert spearmanr(estimated, simulated).statistic > 0.8
    assert estimated == pytest.approx(simulated, rel=0.15)


@pytest.mark.parametrize("limit", [{}, {"buses.max_fleet": 4}])
def test_the_estimate_follows_operable_buses_and_a_fleet_limit(limit):
    settings = {"generator.requests": 1000, "buses.preset": "operable", "buses.stop_loss_s": 60}
    problem = problem_of(assigner="insertion", **settings, **limit)
    for seed in range(4):
        lines = random_lines(problem, 8, seed)
        estimate, real = problem.estimate(lines), problem.evaluate(lines)
        assert set(estimate.seats) <= {0, 20, 40, 60, 90, 150}
        assert estimate.buses.max(axis=1).sum() <= limit.get("buses.max_fleet", np.inf)
        assert estimate.buses.max(axis=1).sum() == pytest.approx(real["bus_fleet"], abs=3)
        assert estimate.total_cost == pytest.approx(real["total_cost"], rel=0.15)


def test_a_crowded_operable_line_pays_for_the_spare_buses_that_its_timetable_calls():
    rng, street = np.random.default_rng(0), "abcdefgh"
    ends = [rng.choice(list(street), 2, replace=False) for _ in range(4000)]
    trips = trips_of([(*pair, rng.integers(7200)) for pair in ends])
    settings = NO_WALKING | {"buses.preset": "operable", "buses.min_stop_spacing_m": 0}
    problem = mixnet.problem(network=one_street(street), demand=trips, settings=settings)
    lines = [mixnet.Line(range(len(street)))]
    planned, simulated = (
        run["cost_bus_capital"] + run["cost_bus_operating"]
        for run in (problem.evaluate(lines), problem.simulate(lines))
    )
    assert abs(problem.estimate(lines).bus_cost - simulated) < (simulated - planned) / 2


def test_an_estimate_does_not_depend_on_the_calls_before_it(problem):
    lines = random_lines(problem, 5, 2)
    fresh = problem_of(assigner="insertion", **{"generator.requests": 1000})
    assert fresh.estimate(lines).total_cost == problem.estimate(lines).total_cost


def figures_of(estimate):
    lists = estimate.departures, estimate.riders, estimate.on_demand, estimate.walkers
    return estimate.total_cost, estimate.transfers, *(each.tolist() for each in lists)


def test_the_order_of_estimates_is_of_no_matter_where_riders_change_and_are_fed():
    forwards, backwards = (problem_of(**CITY, **STYLES["transfers"]) for _ in range(2))
    lines = random_lines(forwards, 12, 0)
    sets = [lines[first : first + 6] for first in range(7)] + [lines[:1], []]
    found = [figures_of(forwards.estimate(each)) for each in sets]
    assert any(transfers for _, transfers, *_ in found)
    assert [figures_of(backwards.estimate(each)) for each in sets[::-1]] == found[::-1]


def test_with_rides_all_but_the_on_demand_part_is_exact(problem):
    routes = tuple(map(problem.route, random_lines(problem, 6, 3)))
    choice = mixnet.ChoiceProblem(city=problem._city, rng=None, appraiser=None, routes=routes)
    rides = FirstLine().choose(choice)
    estimate, real = problem.estimate(routes, rides), problem.evaluate(routes, rides)
    assert estimate.buses.max(axis=1).sum() == real["bus_fleet"]
    alone = problem._appraiser.operator.estimates._observe(estimate.on_demand)
    on_demand = alone.running_cost + real["cost_on_demand_capital"]
    exact = estimate.total_cost - estimate.on_demand_cost
    assert exact + on_demand == pytest.approx(real["total_cost"])


def test_a_trip_at_the_peak_is_dearer_than_one_at_night(problem):
    estimate = problem.estimate([])
    peak, night = estimate.on_demand_price([np.median(problem.demand.time_s), 23 * 3600], 300)
    assert peak > night > 0


def test_a_chooser_that_evaluates_without_rides_is_told_so():
    class Circular(mixnet.LineChooser):
        def choose(self, problem):
            problem.evaluate(problem.routes)

    with pytest.raises(mixnet.PluginError, match=r"Circular.*must pass rides"):
        mixnet.compose(SMALL, designer="greedy-od", chooser=Circular())


def test_riders_who_take_the_first_line_are_fed_to_any_line():
    """The estimate knows no journey that is fed at both ends, and so has fewer transfers."""
    problem = mixnet.problem(SMALL, chooser="first-line", residual="feeder", assigner="insertion")
    lines = GreedyOd().design(problem)[:4]
    estimate, in_sketch = problem.estimate(lines), problem.sketch(lines, 0).estimate
    assert estimate.transfers == pytest.approx(problem.evaluate(lines)["transfers"], rel=0.35)
    assert in_sketch.transfers == estimate.transfers > 0
