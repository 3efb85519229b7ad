import attrs
import numpy as np
import pytest

import mixnet
from commands import SMALL
from mixnet.estimate.steps import choose_all, end_feeding
from mixnet.kernels import price_line
from priced_cities import CITY, OPERABLE, STYLES, Fixed, problem_for, problem_of, random_lines


def test_a_price_is_the_estimate_of_the_changed_set():
    problem = problem_for("first")
    lines, others = random_lines(problem, 5, 0), random_lines(problem, 10, 1)
    sketch = problem.sketch(lines, 100)
    for number, other in enumerate(others):
        place = number % 5
        sketch.take_out(2 * place + 1)
        without = problem.estimate(lines[:place] + lines[place + 1 :]).total_cost
        assert sketch.price(2 * place + 1, None) == pytest.approx(without)
        lines[place] = other
        tried, kept = (sketch.price(2 * place + 1, other, keep=keep) for keep in (False, True))
        assert tried == kept == pytest.approx(problem.estimate(lines).total_cost)


@pytest.mark.parametrize("style", STYLES)
def test_after_any_steps_the_cost_is_as_if_everybody_chose_afresh(style):
    problem, rng = problem_for(style), np.random.default_rng(0)
    sketch = problem.sketch(random_lines(problem, 4, 2), 1000)
    tried, kept = random_lines(problem, 30, 3), random_lines(problem, 30, 4)
    costs = []
    for number, slot in enumerate(rng.integers(7, size=30).tolist()):
        sketch.take_out(slot)
        sketch.price(slot, tried[number])
        cost = sketch.price(slot, kept[number] if number % 3 else None, keep=True)
        if number % 5 == 4:
            costs.append(cost)
            assert cost == pytest.approx(choose_all(sketch.tables, False, False))
    assert np.isfinite(costs).sum() >= 3 and (sketch.tables.journeys["slot"] >= 0).sum() > 50


def test_to_end_feeding_is_to_let_everybody_choose_without_feeders():
    problem = problem_of(**CITY, chooser="transfers", residual="feeder")
    fed = problem.sketch(random_lines(problem, 6, 5), 0).tables
    direct = fed.twin._replace(has_feeders=False)
    quick, slow = (fed.with_own_journeys()._replace(twin=direct) for _ in range(2))
    end_feeding(quick)
    choose_all(slow, False, False)
    assert quick.own_cost.tolist() == slow.own_cost.tolist() != fed.own_cost.tolist()
    assert quick.services.lines["cost"].tolist() == slow.services.lines["cost"].tolist()
    assert all(map(np.array_equal, quick.ledger, slow.ledger))


def rides_of(sketch, routes):
    tables, rows = sketch.tables, []
    for request, journey in zip(tables.riders.request, tables.journeys, strict=False):
        for leg in ("", "_again"):
            if (slot := journey[f"slot{leg}"]) >= 0 and not journey["vehicle_busy_s"]:
                stops = np.flatnonzero(routes[slot // 2].is_open)
                ends = stops[[journey[f"board{leg}"], journey[f"alight{leg}"]]]
                rows.append((request, slot // 2, *ends))
    request, line, board, alight = np.transpose(rows)
    return mixnet.Rides(request=request, line=line, board=board, alight=alight)


def test_its_journeys_keep_the_rules_and_cost_what_following_each_bus_finds():
    problem = problem_of(**CITY, **OPERABLE, chooser="transfers")
    routes = [problem.route(line) for line in random_lines(problem, 10, 5)]
    sketch = problem.sketch(routes, 0)
    rough, exact = sketch.estimate, problem.estimate(routes, rides_of(sketch, routes))
    assert rough.transfers == exact.transfers > 10
    assert rough.on_demand_cost == pytest.approx(exact.on_demand_cost)
    assert rough.riders.tolist() == exact.riders.tolist()
    by_bus = [each.total_cost - each.on_demand_cost for each in (rough, exact)]
    assert by_bus[0] == pytest.approx(by_bus[1], rel=0.03)


def test_a_rider_gets_nearly_the_cheapest_pair_of_stops():
    problem = problem_for("first")
    route = max(map(problem.route, random_lines(problem, 9, 6)), key=lambda each: each.cycle_s)
    best, rides = problem.coverage(route), rides_of(problem.sketch([route], 0), [route])
    assert set(rides.request) <= set(best.request) and len(rides) >= 0.95 * len(best.request) > 20
    on, off = rides.at_stops([route.nodes])
    walk_s = problem.walks.walk_s(on, problem.demand.origin[rides.request])
    walk_s += problem.walks.walk_s(off, problem.demand.destination[rides.request])
    drive_s = route.offset_s[rides.alight] - route.offset_s[rides.board]
    rows, price = np.searchsorted(best.request, rides.request), problem.rules.costs.riders
    least = price(walk_s=best.walk_s[rows], ride_s=best.drive_s[rows]).sum()
    assert price(walk_s=walk_s, ride_s=drive_s).sum() == pytest.approx(least, rel=0.03)


def test_riders_are_fed_where_the_residual_server_feeds():
    lines = random_lines(problem_for("feeder"), 3, 7)
    direct, fed = (problem_for(style).estimate(lines) for style in ("first", "feeder"))
    assert {*fed.on_demand, *fed.walkers} == {*direct.on_demand, *direct.walkers}
    assert fed.transfers == fed.riders.sum() - direct.riders.sum() > 50
    real = problem_for("feeder").evaluate(lines)["total_cost"]
    assert fed.total_cost == pytest.approx(real, rel=0.08)


def test_the_on_demand_cost_counts_as_many_times_as_asked():
    problem = problem_for("first")
    sketch = problem.sketch(random_lines(problem, 3, 8), 1, on_demand_weight=3)
    weighted = sketch.estimate.total_cost + 2 * sketch.estimate.on_demand_cost
    assert sketch.price(0, None) == pytest.approx(weighted)


def test_misuse_is_refused_and_a_kernel_gets_no_price_for_what_is_no_line():
    problem = problem_for("first")
    (line,) = random_lines(problem, 1, 9)
    sketch = problem.sketch([line], 5)
    with pytest.raises(ValueError, match="take that out first"):
        sketch.price(1, line)
    with pytest.raises(ValueError, match="leave them out"):
        sketch.price(0, attrs.evolve(line, departures=3))
    for nodes in line.nodes[[0, -1]], np.array([0, 10**6]), np.zeros(10**4, np.int64):
        cycle = nodes, len(nodes), np.ones(len(nodes), bool)
        assert price_line(sketch.tables, 0, cycle, True) == np.inf
    assert sketch.price(0, None) == pytest.approx(sketch.estimate.total_cost)
    sketch.price(0, None)
    with pytest.raises(ValueError, match="all its prices"):
        sketch.price(0, None)


def test_its_prices_count_against_the_budget():
    def design(problem):
        problem.sketch(random_lines(problem, 2, 0), 30)
        assert problem.evaluations_left == 19
        problem.sketch([], 30)

    run = mixnet.compose(SMALL, designer=Fixed(design), settings={"search.evaluations": 50})
    assert run.summary["search"]["stopped_by"] == "evaluations"
