import numpy as np
import pytest

from cities import city_of, demand_of, network_of, street
from line_problems import all_walks_s, design_problem, possible_rides, random_city, random_lines
from mixnet import Line


@pytest.mark.parametrize("seed", range(18))
def test_exactly_those_are_covered_who_can_ride_and_at_their_cheapest_stops(seed):
    city = random_city(
        seed,
        limits={"max_walk_min": (0, 4, 12)[seed % 3], "max_delay_min": (0, 1, 15)[seed // 3 % 3]},
        costs=[{}, {"walk_per_h": 0}, {"walk_per_h": 0.3}, {"ride_per_h": 0}][seed % 4],
        buses={"return_empty": seed % 5 == 0},
    )
    problem, walk_s, price = design_problem(city), all_walks_s(city), city.rules.costs.riders
    origin, destination = city.demand.origin[:, None], city.demand.destination[:, None]
    longest_s = city.direct_s[:, None] + city.rules.limits.max_delay_s
    covered = 0
    for route in map(problem.route, random_lines(city, seed)):
        board, alight, drive_s = possible_rides(route)
        walks_s = walk_s[origin, route.nodes[board]] + walk_s[destination, route.nodes[alight]]
        fits = np.isfinite(walks_s) & (drive_s <= longest_s) & city.needs_vehicle[:, None]
        found = problem.coverage(route)
        assert found.request.tolist() == np.flatnonzero(fits.any(axis=1)).tolist()
        for row, request in enumerate(found.request):
            (pair,) = np.flatnonzero((board == found.board[row]) & (alight == found.alight[row]))
            assert fits[request, pair]
            assert found.walk_s[row] == walks_s[request, pair]
            assert found.drive_s[row] == drive_s[pair]
            costs = price(walk_s=walks_s[request, fits[request]], ride_s=drive_s[fits[request]])
            assert price(found.walk_s[row], ride_s=drive_s[pair]) == pytest.approx(costs.min())
        covered += len(found.request)
    assert covered


@pytest.mark.parametrize(("walk_s", "covered"), [(360, [0]), (360.001, [])])
def test_the_walking_limit_holds_to_the_millisecond(walk_s, covered):
    city = city_of(street(4, walk_s=walk_s), demand_of([(0, 3, 0)]), limits={"max_walk_min": 6})
    assert design_problem(city).coverage(Line([1, 2])).request.tolist() == covered


@pytest.mark.parametrize(("last_s", "covered"), [(60.1, [0]), (60.101, [])])
def test_the_detour_limit_holds_to_the_millisecond(last_s, covered):
    arcs = [(0, 2, 60.3, 9), (0, 1, 60.2, 9), (1, 2, last_s, 9)]
    network = network_of([(0, 0), (1, 1), (2, 0)], arcs)
    city = city_of(network, demand_of([(0, 2, 0)]), limits={"max_walk_min": 0, "max_delay_min": 1})
    assert design_problem(city).coverage(Line([0, 1, 2])).request.tolist() == covered


def test_a_rider_with_both_ends_nearest_to_one_node_is_left_to_walk():
    network = street(4)
    kept = (network.from_node < 2) & (network.to_node < 2)
    city = city_of(network, demand_of([(2, 3, 0), (0, 3, 0)]), kept)
    assert design_problem(city).coverage(Line([0, 1])).request.tolist() == [1]
