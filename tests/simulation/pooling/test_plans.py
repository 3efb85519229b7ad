import numpy as np
import pytest

import mixnet
from cities import city_of, demand_of, street
from mixnet_plugins.assigners import Insertion
from on_demand import Scripted, batches, run

FIRST = {0: [(0, 0), (0, 4)]}


def answer_second_batch(plans, delay_min=15):
    """Rider 0 is on board on the way to node 4 when rider 1 asks to go from node 2 to node 3."""
    network = street(20, walk_s=100)
    city = city_of(
        network,
        demand_of([(0, 4, 0), (2, 3, 30)]),
        np.maximum(network.from_node, network.to_node) < 19,
        limits={"max_walk_min": 2, "max_wait_min": 4, "max_delay_min": delay_min},
        on_demand={"capacity": 1},
    )
    return run(city, Scripted(lambda batch: mixnet.Assignment.of(plans if batch.now_s else FIRST)))


def test_a_sound_answer_is_carried_out():
    outcome = answer_second_batch({1: [(1, 2), (1, 3)]})
    assert outcome.visits["vehicle"][outcome.drop_off].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("plans", "message"),
    [
        ({}, "rider 1 has 0 stops"),
        ({1: [(1, 2)]}, "rider 1 has 1 stops"),
        ({2: [(1, 2), (1, 3)]}, "not in batch.fleet"),
        ({1: [(1, 2), (1, 19)]}, "not on the roads"),
        ({0: [(0, 4), (1, 2)], 1: [(1, 3)]}, "two vehicles"),
        ({1: [(1, 2), (1, 2)]}, "at the pick-up node"),
        ({1: [(1, 2), (1, 6)]}, "walk further"),
        ({0: [(1, 2), (1, 3)]}, "lost a stop"),
        ({0: [(0, 3), (1, 2), (1, 3)]}, "stop for rider 0 that it did not have"),
        ({1: [(1, 2), (1, 3), (0, 4)]}, "stop for rider 0 that it did not have"),
        ({0: [(1, 2), (1, 3), (0, 4)]}, "no seat for rider 1"),
        ({0: [(0, 4), (1, 2), (1, 3)]}, "pick up rider 1 too late"),
    ],
)
def test_a_wrong_answer_is_refused_in_the_assigners_name(plans, message):
    with pytest.raises(mixnet.PluginError, match=f"assigner 'scripted'.*{message}"):
        answer_second_batch(plans)


def test_a_late_drop_off_is_refused():
    with pytest.raises(mixnet.PluginError, match="drop off rider 1 too late"):
        answer_second_batch({1: [(1, 1), (1, 4)]}, delay_min=1)


def test_a_batch_gives_the_stops_that_its_limits_allow_in_the_shape_asked_for():
    limits = {"max_walk_min": 2, "max_wait_min": 4, "max_delay_min": 15}
    city = city_of(street(9, walk_s=100), demand_of([(0, 4, 10), (2, 3, 20)]), limits=limits)
    batch = batches(city, Insertion())[0][0]
    stops = batch.stops([[0], [-1]], [[1, 4], [0, 2]], [True, False])
    assert stops[["rider", "node", "change", "walk_s", "ready_s"]].tolist() == [
        [(0, 1, 1, 100, 30 + 100), (0, 4, -1, 0, 0)],
        [(1, 0, 1, np.inf, np.inf), (1, 2, -1, 100, 0)],
    ]
    assert stops["latest_s"].tolist() == [
        [10 + 100 + 240, 10 + 4 * 60 + 900 - 5],
        [np.inf, 20 + 60 + 900 - 100 - 5],
    ]
    assert batch.stops(0, 99, pick_up=True)["walk_s"] == np.inf
    with pytest.raises(IndexError):
        batch.stops(2, 0, pick_up=True)
