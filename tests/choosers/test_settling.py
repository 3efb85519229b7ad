import attrs
import numpy as np
import pytest

import mixnet
from mixnet import testing
from mixnet.interfaces.chooser import ask_chooser
from mixnet_plugins.choosers import Cheapest, FirstLine, Transfers

both = pytest.mark.parametrize("chooser", [Cheapest(), Transfers()], ids=lambda c: c.name)


@pytest.fixture(scope="module")
def busy_town():
    settings = {"generator.requests": 2000, "designer.min_rider_share": 0.01}
    return testing.problem("chooser", settings=settings | {"assigner": "insertion"})


@both
def test_it_conforms(chooser):
    testing.check_chooser(chooser, cities=["town", "dead-ends", "one-request", "no-walking"])


@both
def test_nobody_rides_without_lines(chooser):
    assert not len(chooser.choose(attrs.evolve(testing.problem("chooser", "street"), routes=())))


@both
def test_a_busy_town_costs_less_than_by_first_lines_when_simulated(chooser, busy_town):
    rides, first = (ask_chooser(each, busy_town) for each in (chooser, FirstLine()))
    cost, by_first, by_none = (
        busy_town.evaluate(busy_town.routes, each)["total_cost"]
        for each in (rides, first, mixnet.Rides())
    )
    assert cost < 0.98 * min(by_first, by_none)


@both
def test_lines_that_cost_more_than_on_demand_service_are_closed(chooser):
    problem = testing.problem("chooser", "one-way")
    assert len(ask_chooser(FirstLine(), problem))
    assert not len(ask_chooser(chooser, problem))


def test_only_transfers_changes_buses_and_no_more_often_than_allowed(busy_town):
    def most_rides(chooser):
        return np.bincount(ask_chooser(chooser, busy_town).request).max()

    assert most_rides(Cheapest()) == 1
    assert most_rides(Transfers(max_transfers=1)) == 2
