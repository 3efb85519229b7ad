import numpy as np
import pytest

from cities import city_of, demand_of, network_of, street
from line_problems import (
    all_drives_s,
    all_walks_s,
    choice_problem,
    possible_rides,
    random_city,
    random_lines,
    residual_problem,
)
from mixnet import Line, Rides
from mixnet.interfaces.residual import ask_residual
from mixnet_plugins.choosers import FirstLine
from mixnet_plugins.residuals import Direct, Feeder, fed_journeys


def journeys(problem, server):
    """Per rider: fed before, boarding node, alighting node, fed after."""
    rides = ask_residual(server, problem)
    on, off = rides.at_stops([route.nodes for route in problem.routes])
    columns = rides.on_demand_before, on, off, rides.on_demand_after
    return dict(zip(rides.request, zip(*columns, strict=True), strict=True))


def street_problem(pairs, lines, network=None, **tables):
    demand = demand_of([(*pair, 0) for pair in pairs])
    city = city_of(network or street(12), demand, limits={"max_walk_min": 6}, **tables)
    return residual_problem(city, lines)


def test_each_end_that_can_be_walked_is_walked():
    problem = street_problem([(0, 11), (2, 11), (11, 2), (2, 9)], [Line(range(3, 9))])
    assert journeys(problem, Feeder()) == {
        0: (True, 3, 8, True),
        1: (False, 3, 8, True),
        2: (True, 8, 3, False),
        3: (False, 3, 8, False),
    }


@pytest.mark.parametrize(("weight", "alighting"), [(1, 1), (2, 3)])
def test_the_literal_rule_rides_one_arc_where_the_default_rides_the_line(weight, alighting):
    # From 1, the door at 4 is 200 s by car, or 200 s by bus and then 50 s by car.
    arcs = [(0, 1, 100), (1, 2, 100), (2, 3, 100), (3, 4, 50), (1, 4, 200)]
    network = network_of([(n, 0) for n in range(5)], [(*arc, 900) for arc in arcs])
    problem = street_problem([(0, 4)], [Line(range(4))], network)
    assert journeys(problem, Feeder(on_demand_weight=weight)) == {0: (False, 0, alighting, True)}


def test_a_rider_who_could_only_walk_to_and_from_a_long_detour_rides_direct():
    arcs = [(0, 1, 60, 900), (0, 2, 600, 900), (2, 1, 600, 900)]
    network = network_of([(0, 0), (1, 0), (0, 1)], arcs)
    line = Line([0, 2, 1], stops=[0, 1])
    problem = street_problem([(0, 1)], [line], network, buses={"return_empty": True})
    assert journeys(problem, Feeder()) == {}


@pytest.mark.parametrize("lines", [[], [Line([3, 4], stops=[])], [Line([3, 4], stops=[3])]])
def test_everybody_rides_direct_without_a_line_to_ride(lines):
    assert journeys(street_problem([(0, 11)], lines), Feeder()) == {}


def test_direct_service_feeds_nobody():
    assert journeys(street_problem([(0, 11)], [Line(range(3, 9))]), Direct()) == {}


def test_the_price_of_a_fed_journey_is_its_weighted_time():
    problem = street_problem([(2, 11), (0, 11)], [Line(range(3, 9))])
    found = fed_journeys.quickest_fed_journeys(problem, np.arange(2), fed_journeys.ONE_END, 2.0)
    assert found.rides.request.tolist() == [0]
    assert found.weighted_s.tolist() == pytest.approx([360 + 5 * 60 + 2 * 3 * 60])


@pytest.mark.parametrize("seed", range(24))
def test_journeys_have_the_fewest_legs_and_then_the_least_time_by_brute_force(seed, monkeypatch):
    monkeypatch.setattr(fed_journeys, "_MAX_TABLE_CELLS", 100)
    # At equal prices for walking and riding, the cheapest stops are the quickest too.
    limits = {"max_walk_min": (0, 4, 8)[seed % 3], "max_delay_min": 0.5}
    city = random_city(seed, limits=limits, costs={"walk_per_h": 1, "ride_per_h": 1})
    lines, weight = random_lines(city, seed)[seed % 5 :][:2], (2.0, 1.0, 3.5, 0.5)[seed // 6]
    chosen = FirstLine().choose(choice_problem(city, lines)) if seed % 4 < 2 else Rides()
    problem = residual_problem(city, lines, chosen)
    rides = ask_residual(Feeder(on_demand_weight=weight), problem)
    tables = all_walks_s(city), all_drives_s(city)
    assert np.any(rides.on_demand_before | rides.on_demand_after)
    for request in problem.remaining:
        options = every_journey(problem, request, weight, *tables)
        mine = rides.take(rides.request == request)
        assert len(mine) == bool(options and city.needs_vehicle[request])
        if len(mine):
            fed = mine.on_demand_before[0], mine.on_demand_after[0]
            score = options[mine.line[0], mine.board[0], mine.alight[0], *fed]
            assert score == pytest.approx(min(options.values()), abs=0.01)


def every_journey(problem, request, weight, walk_s, drive_s):
    """The number of on-demand legs and the weighted time of each journey that is allowed."""
    roads, options = problem.roads, {}
    origin, destination = problem.demand.origin[request], problem.demand.destination[request]
    longest_s = problem.direct_s[request] + problem.rules.limits.max_delay_s

    def end(door, stop, drive_s):
        if np.isfinite(walk_s[door, stop]):
            return False, walk_s[door, stop]
        kerb = roads.nearest[door]
        fed_s = roads.nearest_walk_s[door] + weight * drive_s[kerb, stop]
        return True, np.inf if kerb == stop else fed_s

    for line, route in enumerate(problem.routes):
        for board, alight, bus_s in zip(*possible_rides(route), strict=True):
            before, first_s = end(origin, route.nodes[board], drive_s)
            after, last_s = end(destination, route.nodes[alight], drive_s.T)
            if np.isfinite(first_s + last_s) and (before or after or bus_s <= longest_s):
                score = before + after, first_s + bus_s + last_s
                options[line, board, alight, before, after] = score
    return options
