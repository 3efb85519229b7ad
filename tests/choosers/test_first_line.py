from itertools import product

import numpy as np
import pytest

from cities import city_of, demand_of, street
from every_journey import EveryJourney
from line_problems import choice_problem, random_city, random_lines
from mixnet import Line
from mixnet.interfaces.chooser import ask_chooser
from mixnet_plugins.choosers import FirstLine


def test_the_first_line_gets_a_rider_although_a_later_one_stops_at_the_door():
    demand = demand_of([(0, 3, 0), (0, 6, 0), (0, 9, 0), (2, 1, 0)])
    city = city_of(street(10), demand, limits={"max_walk_min": 6})
    rides = ask_chooser(FirstLine(), choice_problem(city, [Line([1, 2]), Line(range(7))]))
    assert rides.request.tolist() == [0, 1, 3]
    assert rides.line.tolist() == [0, 1, 0]
    assert rides.board.tolist() == [0, 0, 2]
    assert rides.alight.tolist() == [1, 6, 3]


def test_nobody_rides_without_lines():
    assert not len(ask_chooser(FirstLine(), choice_problem(random_city(0), [])))


@pytest.mark.parametrize("seed", range(4))
def test_everybody_whom_a_line_fits_rides_the_first_such_within_the_rules(seed):
    city = random_city(seed, limits={"max_walk_min": 4, "max_delay_min": 1})
    problem, expected = choice_problem(city, random_lines(city, seed)), {}
    every = EveryJourney(city, problem.routes, problem.journeys(problem.routes).prices)
    for line, request in product(range(len(problem.routes)), np.flatnonzero(city.needs_vehicle)):
        if every.least(request, "line", line=line) < np.inf:
            expected.setdefault(request, line)
    rides = ask_chooser(FirstLine(), problem)
    rides = rides.take(rides.is_first)
    assert list(zip(rides.request, rides.line, strict=True)) == sorted(expected.items())
