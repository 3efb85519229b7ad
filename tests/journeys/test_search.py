import attrs
import numpy as np
import pytest

from cities import city_of, demand_of, network_of, street
from every_journey import EveryJourney
from line_problems import choice_problem, random_city, random_lines
from mixnet import Line, LinkPrices
from mixnet.interfaces.ride_rules import checked_rides


def random_case(seed, max_delay_min):
    """A city, the search on its lines, and prices that are drawn too."""
    city = random_city(seed, 40, limits={"max_walk_min": 4, "max_delay_min": max_delay_min})
    problem, rng = choice_problem(city, random_lines(city, seed)), np.random.default_rng(seed)
    walk, wait, ride, on_demand = rng.uniform(1, 3, 4)
    prices = LinkPrices(
        walk=walk,
        wait=wait,
        ride=ride,
        on_demand=on_demand,
        transfer=60,
        wait_s=rng.uniform(10, 200, (len(problem.routes), city.period.max() + 1)),
    )
    return city, problem, prices


def costs_of(found, count=40):
    cost = np.full(count, np.inf)
    np.minimum.at(cost, found.request, found.cost)
    return cost


def by_brute_force(city, problem, prices, kind, **how):
    every = EveryJourney(city, problem.routes, prices)
    return [
        every.least(request, kind, **how) if needs_vehicle else np.inf
        for request, needs_vehicle in enumerate(city.needs_vehicle)
    ]


def searched(problem, prices, *kinds, **how):
    return problem.journeys(problem.routes).alternatives(*kinds, prices=prices, **how)


@pytest.mark.parametrize("max_delay_min", [0, 1, 10])
@pytest.mark.parametrize("seed", range(4))
def test_the_journey_on_each_line_costs_what_brute_force_finds(seed, max_delay_min):
    city, problem, prices = random_case(seed, max_delay_min)
    found = searched(problem, prices, "line")
    for line in range(len(problem.routes)):
        least = by_brute_force(city, problem, prices, "line", line=line)
        assert costs_of(found.take(found.line == line)) == pytest.approx(least)


@pytest.mark.parametrize("most_rides", [2, 3])
@pytest.mark.parametrize("max_delay_min", [0, 1, 3])
@pytest.mark.parametrize("seed", range(4))
def test_journeys_with_transfers_cost_what_brute_force_finds(seed, max_delay_min, most_rides):
    city, problem, prices = random_case(seed, max_delay_min)
    found = searched(problem, prices, "transfers", max_transfers=most_rides - 1)
    least = by_brute_force(city, problem, prices, "transfers", most_rides=most_rides)
    assert costs_of(found) == pytest.approx(least)


@pytest.mark.parametrize("feeds_far", [False, True])
@pytest.mark.parametrize("kind", ["fed_before", "fed_after", "fed_both"])
@pytest.mark.parametrize("seed", range(4))
def test_fed_journeys_cost_what_brute_force_finds(seed, kind, feeds_far):
    city, problem, prices = random_case(seed, 1)
    found = searched(problem, prices, kind, feeds_far=feeds_far)
    least = by_brute_force(city, problem, prices, kind, feeds_far=feeds_far)
    assert costs_of(found) == pytest.approx(least)


@pytest.mark.parametrize("kind", ["line", "transfers"])
@pytest.mark.parametrize("seed", range(4))
def test_the_rides_are_allowed_and_their_times_add_up_to_the_cost(seed, kind):
    _, problem, prices = random_case(seed, 3)
    found = searched(problem, prices, kind)
    best = found.best(found.cost)
    checked_rides(best.rides(), problem.routes, problem)
    times = best.times
    parts = times.walk_s, best.wait_s, times.ride_s, times.transfers
    assert np.dot([prices.walk, prices.wait, prices.ride, 60], parts) == pytest.approx(best.cost)


def test_the_random_cases_have_third_rides_loops_and_detours_that_the_limit_changes():
    def every_case(delay, kind, **how):
        return [searched(*random_case(seed, delay)[1:], kind, **how) for seed in range(4)]

    def costs(delay, **how):
        return np.concatenate([costs_of(each) for each in every_case(delay, "transfers", **how)])

    tight, loose = costs(0), costs(3)
    assert np.any(np.isfinite(tight) & (tight > loose + 1e-6))
    assert np.any(loose < costs(3, max_transfers=1) - 1e-6)
    assert any(np.any(each.journeys[:, 1] >= 0) for each in every_case(10, "line"))
    assert all(map(len, every_case(1, "fed_before")))


def test_a_bound_removes_the_dearer_journeys_alone():
    _, problem, prices = random_case(0, 3)
    free = costs_of(searched(problem, prices, "transfers"))
    below = free + np.resize([0.01, -0.01], len(free))
    cost = costs_of(searched(problem, prices, "transfers", below=below))
    assert cost == pytest.approx(np.where(below >= free, free, np.inf))


def test_three_rides_with_a_walk_between_two_of_them_as_worked_on_paper():
    city = city_of(street(12), demand_of([(0, 11, 0)]), limits={"max_walk_min": 6})
    problem = choice_problem(city, [Line(range(4)), Line(range(4, 8)), Line(range(7, 12))])
    search = problem.journeys(problem.routes)
    prices = attrs.evolve(search.prices, wait_s=np.array([[100.0], [200.0], [300.0]]))
    found = search.alternatives("transfers", prices=prices)
    assert found.rides().line.tolist() == [0, 1, 2]
    assert found.cost == pytest.approx([(4.64 * (360 + 600) + 2.32 * (600 + 2 * 780)) / 3600])


@pytest.mark.parametrize("kind", ["line", "transfers"])
def test_a_rider_rides_across_the_start_of_a_loop_and_changes_nothing(kind):
    arcs = [(node, (node + 1) % 6, 60, 900) for node in range(6)]
    network = network_of([(node, node % 2) for node in range(6)], arcs, two_way=False)
    city = city_of(network, demand_of([(4, 1, 0)]), limits={"max_walk_min": 0})
    problem = choice_problem(city, [Line([0, 1, 2, 3, 4, 5, 0])])
    found = problem.journeys(problem.routes).alternatives(kind)
    assert (found.rides().board.tolist(), found.rides().alight.tolist()) == ([4, 0], [6, 1])
    assert (found.times.ride_s.tolist(), found.times.transfers.tolist()) == ([180], [0])


def test_an_unknown_kind_is_refused_with_the_known_ones():
    _, problem, prices = random_case(0, 1)
    with pytest.raises(ValueError, match="fed_before"):
        searched(problem, prices, "fed")
