import numpy as np
import pytest

from line_problems import all_walks_s, choice_problem, possible_rides, random_city, random_lines
from mixnet.service.planned import Loads, PlannedService
from mixnet_plugins.choosers.crowding import MarginalCosts, Occupancy, seat_all
from mixnet_plugins.choosers.rechoice import Connections, Offers, choose_again
from mixnet_plugins.choosers.supply import Supply

FREE_BUSES = {"vehicle_per_h": 0, "seat_per_h": 0, "vehicle_capital": 0, "seat_capital": 0}


def time_cost(city, routes, rides):
    """What all riders' waiting and riding cost at two departures, by the framework's accounts."""
    loads = Loads.of(city, routes, rides)
    planned = PlannedService.of(loads, [[2]] * len(loads.routes))
    return city.rules.costs.riders(wait_s=planned.wait_s.sum(), ride_s=planned.ride_s.sum())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("stop_loss_s", [0, 40])
def test_a_rider_takes_the_stops_that_add_least_to_everybodys_time(seed, stop_loss_s):
    limits = {"max_walk_min": 4, "max_delay_min": 1}
    times_s = {"dwell_s": 30, "stop_loss_s": stop_loss_s}
    city = random_city(seed, 150, limits=limits, costs=FREE_BUSES, buses=times_s)
    problem, walk_s = choice_problem(city, random_lines(city, seed)[1:2]), all_walks_s(city)
    (route,), search = problem.routes, problem.journeys(problem.routes)
    graph, found = search.graph, search.alternatives("line")
    offers, one = Offers.of(problem, graph, found), np.ones((1, 1), int)
    hour_s = np.array([8.0, 9.0]) * 3600
    supply = Supply(hour_s, one * route.cycle_s, 2 * one, 99 * one, one[0], one[0] < 0)
    journeys, buses = graph.no_journeys(150), Occupancy.of(problem, graph, supply, [])
    journeys[found.request] = found.journeys
    seat_all(graph, buses, journeys)
    prices = MarginalCosts.of(city.rules, supply, buses, 1.0)
    none = Connections(graph.no_journeys(150), np.full(150, np.inf))
    riders = np.flatnonzero(journeys[:, 0, 0] >= 0)
    assert len(riders) > 20

    for rider in riders[:20]:
        trial, added = journeys.copy(), []
        trial[rider] = -1
        without = time_cost(city, [route], graph.rides(trial))
        ends = city.demand.origin[rider], city.demand.destination[rider]
        for on, off, drive_s in zip(*possible_rides(route), strict=True):
            walked_s = walk_s[ends, route.nodes[[on, off]]].sum()
            same_way = route.direction[on] == route.direction[journeys[rider, 0, 0]]
            if same_way and walked_s < np.inf and drive_s <= city.direct_s[rider] + 60:
                trial[rider, 0] = on, off
                riding = time_cost(city, [route], graph.rides(trial)) - without
                added.append(riding + city.rules.costs.riders(walk_s=walked_s))
        paid, scratch = np.full(150, np.inf), np.empty((2, len(graph.node)))
        choose_again(graph, offers, none, buses, prices, np.array([rider]), journeys, paid, scratch)
        assert paid[rider] == pytest.approx(min(added))
