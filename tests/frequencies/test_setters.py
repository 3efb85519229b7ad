import math
from functools import reduce

import numpy as np
import pytest

from bus_lines import period_of, problem_of, random_period, route_of, rules_of, run_slowly
from mixnet import FrequencySetter, PluginError
from mixnet.interfaces.frequencies import ask_frequencies
from mixnet_plugins.frequencies import FixedHeadway, MinCost

ROUTE = route_of(6, 240)
FREE_BUSES = dict.fromkeys(["vehicle_capital", "seat_capital", "vehicle_per_h", "seat_per_h"], 0)


def departures_of(setter, line, rules):
    return ask_frequencies(setter, problem_of([line], rules))[0].tolist()


def cost_of_every_plan(line, rules, most):
    """Eq. 8 and 9 with an axis per period, indexed by departures. Infinite against the rules."""
    lost = int(rules.buses.stop_loss_s), round(100 * rules.buses.layover_share)
    buses, loads, riders = np.zeros((3, len(line), most + 1))
    for p, period in enumerate(line):
        riders[p, 0] = np.inf if len(period.time_s) else 0
        for departures in range(1, most + 1):
            buses[p, departures], loads[p, departures], ride_s = run_slowly(
                period, departures, 5, *lost
            )
            headway_s = period.length_s / departures
            cost = rules.costs.riders(wait_s=len(ride_s) * headway_s / 2, ride_s=sum(ride_s))
            riders[p, departures] = np.inf if ride_s and headway_s > 3600 else cost
    seats, fleet = reduce(np.maximum.outer, loads), reduce(np.maximum.outer, buses)
    if rules.buses.preset == "operable":  # with buses of 3, 5 and 12, which take 2, 4 and 10
        seats = np.select([seats <= 2, seats <= 4, seats <= 10], [3, 5, 12], 999)
    bus_s = reduce(np.add.outer, buses * [[period.length_s] for period in line])
    cost = fleet * rules.costs.capital(seats) + rules.costs.operating(seats, bus_s)
    return np.where(seats <= rules.buses.max_capacity, cost + reduce(np.add.outer, riders), np.inf)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("buses", [{}, {"preset": "operable", "sizes": (3, 5, 12)}])
def test_min_cost_matches_the_enumeration_of_every_plan(seed, buses):
    rng = np.random.default_rng(seed)
    costs = {
        "vehicle_capital": rng.choice([0, 4, 25, 78.1]),
        "seat_capital": rng.choice([0, 1.2, 9]),
        "seat_per_h": rng.choice([0.074, 2]),
        "wait_per_h": rng.choice([0, 4.64, 15]),
    }
    rules = rules_of(costs, max_capacity=rng.choice([4, 7, 150]), **buses)
    bounds = [(0, 3600), (3600, 9000), (9000, 10800)]
    counts = rng.permutation([rng.choice([0, 5]), 12, 24])
    line = [random_period(rng, ROUTE, n, rules, *b) for n, b in zip(counts, bounds, strict=True)]
    departures = departures_of(MinCost(), line, rules)
    costs = cost_of_every_plan(line, rules, most=max(40, 2 * max(departures)))
    assert costs[tuple(departures)] == pytest.approx(costs.min(), rel=1e-12)


def test_a_route_that_is_asked_again_is_answered_as_a_new_one():
    def answers(routes):
        cases = [(300, {}, 10), (900, {}, 10), (900, {"wait_per_h": 40}, 10), (900, {}, 400)]
        for (riders, costs, headway_s), route in zip(cases, routes, strict=True):
            rules = rules_of(costs)
            period = random_period(np.random.default_rng(0), route, riders, rules)
            yield from departures_of(MinCost(headway_s), [period], rules)

    fresh = list(answers(route_of(6, 240) for _ in range(4)))
    assert list(answers([ROUTE] * 4)) == fresh
    assert fresh.count(fresh[1]) == 1


def test_a_quiet_period_uses_the_buses_that_the_peak_has_paid_for():
    rng, rules = np.random.default_rng(0), rules_of()
    peak = random_period(rng, ROUTE, 900, rules)
    quiet = random_period(rng, ROUTE, 60, rules, 3600, 7200)
    (alone,) = departures_of(MinCost(), [quiet], rules)
    assert departures_of(MinCost(), [peak, quiet], rules)[1] > alone


@pytest.mark.parametrize("riders", [900, 3600, 14400])
def test_a_uniform_line_follows_the_square_root_rule(riders):
    # Waiting costs riders * price / (2 f) and buses cost f * cycle * price; seats add a constant.
    rules, route = rules_of({"vehicle_capital": 10}, dwell_s=0, max_capacity=999), route_of(7, 600)
    period = period_of(route, [(3600 * i / riders, 0, 3) for i in range(riders)], rules)
    by_rule = math.sqrt(riders * 4.64 / 2 / (10 + 1.13))
    assert departures_of(MinCost(), [period], rules) == [pytest.approx(by_rule, rel=0.1)]


def test_free_buses_run_at_the_shortest_headway_and_with_no_prices_at_the_longest():
    for costs, expected in ({}, 120), ({"wait_per_h": 0, "ride_per_h": 0}, 1):
        rules = rules_of(FREE_BUSES | costs)
        line = [period_of(ROUTE, [(5, 0, 2)], rules), period_of(ROUTE, [], rules, 3600, 7200)]
        assert departures_of(MinCost(min_headway_s=30), line, rules) == [expected, 0]


def test_the_shortest_headway_gives_way_where_the_riders_would_not_fit():
    rules = rules_of(max_capacity=1)
    period = period_of(ROUTE, [(60 * minute, 0, 1) for minute in range(60)], rules)
    assert departures_of(MinCost(min_headway_s=600), [period], rules) == [60]


def test_fixed_headway_rounds_up_rests_when_empty_and_adds_buses_for_a_crowd():
    rules = rules_of(max_capacity=3)
    line = [
        period_of(ROUTE, [(5, 0, 2)], rules),
        period_of(ROUTE, [], rules, 3600, 7200),
        period_of(ROUTE, [(7200 + 120 * i, 0, 2) for i in range(30)], rules, 7200, 10800),
    ]
    assert departures_of(FixedHeadway(), line, rules) == [6, 0, 10]
    assert departures_of(FixedHeadway(headway_min=25), line, rules) == [3, 0, 10]


@pytest.mark.parametrize("setter", [MinCost(), FixedHeadway()])
def test_a_crowd_with_one_request_time_gets_a_second_bus(setter):
    rules = rules_of(max_headway_min=60)
    period = period_of(ROUTE, [(0, 0, 1)] * 151, rules)
    (departures,) = departures_of(setter, [period], rules)
    assert departures >= 2
    assert period.operate(departures).peak_load <= 150


@pytest.mark.parametrize(
    ("answer", "complaint"),
    [([2], "lines by periods"), ([[2.5]], "whole"), ([[0]], "needs 1"), ([[1]], "puts 2 riders")],
)
def test_a_wrong_answer_is_blamed_on_its_setter(answer, complaint):
    class Careless(FrequencySetter):
        name = "careless"

        def set_frequencies(self, problem):
            return answer

    rules = rules_of(max_capacity=1)
    with pytest.raises(PluginError, match=f"'careless'.*{complaint}"):
        departures_of(Careless(), [period_of(ROUTE, [(0, 0, 1), (1800, 0, 1)], rules)], rules)


def test_without_lines_there_are_no_departures():
    assert ask_frequencies(MinCost(), problem_of([], rules_of())).shape == (0, 0)
