import numpy as np
import pytest
from mixnet_plugins.choosers.journey_search import Fares, Stops, cheapest_journeys
from mixnet_plugins.choosers.layout import Places

from cities import city_of, demand_of, street
from line_problems import all_walks_s, choice_problem, possible_rides, random_city, random_lines
from mixnet import Line
from mixnet.interfaces.ride_rules import checked_rides


def search(problem, wait_s, period, most_rides, limit=np.inf):
    """Each rider's cost and the rides, given the wait by period and line."""
    places, costs = Places.of(problem.routes), problem.rules.costs
    driving = costs.riders(ride_s=np.tile(places.offset_s, (len(wait_s), 1)))
    fares = Fares(
        np.ascontiguousarray(costs.riders(wait_s=wait_s[:, places.line]) - driving), driving
    )
    ends = problem.roads.nearest[[problem.demand.origin, problem.demand.destination]]
    limits = np.where(ends[0] == ends[1], 0.0, limit)
    stops = Stops.of(problem, places)
    journeys, cost = cheapest_journeys(problem, places, stops, fares, period, limits, most_rides)
    rides = checked_rides(places.rides(journeys), problem.routes, problem)
    on_s, off_s = rides.at_stops([route.offset_s for route in problem.routes])
    waited_s = wait_s[period[rides.request], rides.line]
    np.add.at(cost, rides.request, costs.riders(wait_s=waited_s, ride_s=off_s - on_s))
    return cost, rides


def brute_force(city, routes, wait_s, period, most_rides):
    """Try every sequence of rides that can be walked between."""
    costs, walk_s, rows = city.rules.costs, all_walks_s(city), []
    for number, route in enumerate(routes):
        board, alight, drive_s = possible_rides(route)
        rows.append((np.full(len(board), number), route.nodes[board], route.nodes[alight], drive_s))
    line, on, off, drive_s = map(np.concatenate, zip(*rows, strict=True))
    best = np.full(len(city.demand), np.inf)
    for rider in np.flatnonzero(city.needs_vehicle):
        fare = costs.riders(wait_s=wait_s[period[rider], line], ride_s=drive_s)
        longest_s = city.direct_s[rider] + city.rules.limits.max_delay_s
        at, cost, driven_s = city.demand.origin[[rider]], np.zeros(1), np.zeros(1)
        for count in range(most_rides):
            fits = np.isfinite(walk_s[at][:, on]) & (driven_s[:, None] + drive_s <= longest_s)
            before, ride = np.nonzero(fits)
            change = costs.riders(walk_s=walk_s[at[before], on[ride]], transfers=count > 0)
            cost, driven_s = cost[before] + change + fare[ride], driven_s[before] + drive_s[ride]
            at = off[ride]
            totals = cost + costs.riders(walk_s=walk_s[at, city.demand.destination[rider]])
            best[rider] = totals.min(initial=best[rider])
    return best


def random_case(seed, max_delay_min):
    limits = {"max_walk_min": 4, "max_delay_min": max_delay_min}
    city = random_city(seed, requests=40, limits=limits, costs={"transfer_penalty_min": 1})
    problem, rng = choice_problem(city, random_lines(city, seed)), np.random.default_rng(seed)
    return city, problem, rng.uniform(10, 200, (2, len(problem.routes))), rng.integers(2, size=40)


@pytest.mark.parametrize("most_rides", [2, 3])
@pytest.mark.parametrize("max_delay_min", [0, 1, 3])
@pytest.mark.parametrize("seed", range(4))
def test_journeys_cost_what_brute_force_finds(seed, max_delay_min, most_rides):
    city, problem, wait_s, period = random_case(seed, max_delay_min)
    cost, _ = search(problem, wait_s, period, most_rides)
    assert cost == pytest.approx(brute_force(city, problem.routes, wait_s, period, most_rides))


def test_the_random_cases_have_third_rides_and_journeys_that_the_detour_limit_changes():
    tight, loose = (
        np.concatenate([search(*random_case(seed, delay)[1:], 3)[0] for seed in range(4)])
        for delay in (0, 3)
    )
    assert np.any(np.isfinite(tight) & (tight > loose + 1e-6))
    two = np.concatenate([search(*random_case(seed, 3)[1:], 2)[0] for seed in range(4)])
    assert np.any(loose < two - 1e-6)


def test_a_limit_removes_the_dearer_journeys_alone():
    _, problem, wait_s, period = random_case(0, 3)
    free, _ = search(problem, wait_s, period, 3)
    limit = free + np.resize([0.01, -0.01], len(free))
    cost, _ = search(problem, wait_s, period, 3, limit)
    assert cost == pytest.approx(np.where(limit >= free, free, np.inf))


def test_three_rides_with_a_walk_between_two_of_them_as_worked_on_paper():
    city = city_of(street(12), demand_of([(0, 11, 0)]), limits={"max_walk_min": 6})
    problem = choice_problem(city, [Line(range(4)), Line(range(4, 8)), Line(range(7, 12))])
    cost, rides = search(problem, np.array([[100.0, 200.0, 300.0]]), np.zeros(1, int), 3)
    assert rides.line.tolist() == [0, 1, 2]
    assert cost == pytest.approx([(4.64 * (360 + 600) + 2.32 * (600 + 2 * 780)) / 3600])
