import attrs
import numpy as np
import pytest

from cities import city_of, demand_of, grid, random_demand, street
from mixnet_plugins.assigners import Insertion
from mixnet_plugins.assigners.requests import Requests
from mixnet_plugins.assigners.routes import Pooling
from on_demand import BruteForce, batches, run


def greedy_cost(batch):
    """Try each request in every gap of every vehicle in service, and in its own vehicle."""
    oracle, plans = BruteForce(batch), {}
    for r in range(len(batch)):
        options = []
        for v in {*range(batch.active_count), *plans, batch.active_count + r}:
            before, stops = plans.get(v, (0.0, oracle.old[v]))
            cost, order = oracle.best_route(v, [stops], [r])
            options.append((cost - before, v, cost, order))
        _, v, cost, order = min(options)
        plans[v] = cost, order
    return sum(cost for cost, _ in plans.values())


def small_city(seed, walk_min, count=40):
    network = grid(8, seed)
    limits = {"max_walk_min": walk_min, "max_wait_min": 2, "max_delay_min": 5}
    return city_of(network, random_demand(network, count, seed, span_s=8 * count), limits=limits)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("walk_min", [0, 4])
def test_without_caps_it_is_plain_greedy_insertion(seed, walk_min):
    uncapped = Insertion(**dict.fromkeys(attrs.fields_dict(Insertion)))
    for batch, answer in batches(small_city(seed, walk_min), uncapped):
        assert BruteForce(batch).cost_of(answer) == pytest.approx(greedy_cost(batch), abs=1e-7)


@pytest.mark.parametrize("walk_min", [0, 4])
def test_the_tightest_caps_activate_a_vehicle_only_where_none_fits(walk_min):
    tight, activations = Insertion(max_meeting_points=None, max_vehicles=1, max_tries=1), 0
    for batch, answer in batches(small_city(2, walk_min, count=150), tight):
        if batch.active_count and batch.active_count in answer.vehicle:
            oracle, activations = BruteForce(batch), activations + 1
            for v in range(batch.active_count):
                assert oracle.best_route(v, [oracle.old[v]], [0])[0] == np.inf
    assert activations


def test_a_request_is_tried_with_the_nearest_vehicles_of_each_kind_alone():
    were_cut = np.zeros(3, bool)
    for batch, _ in batches(small_city(2, 0, count=150), Insertion()):
        pooling, kind = Pooling.of(batch), np.sign(batch.fleet.stop_count)
        kind[batch.active_count :] = 2
        free, capped = (Requests.of(batch, pooling, 1, most).in_range for most in (999, 2))
        for r, origin in enumerate(batch.origin):
            arrive_s = batch.fleet.free_s + batch.roads.drive_s(batch.fleet.node, origin)
            assert free[r, arrive_s <= batch.time_s[r] + 120].all()
            assert not free[r, arrive_s > batch.time_s[r] + 121].any()
            second_s = np.array(
                [np.sort([*arrive_s[kind == k], np.inf, np.inf])[1] for k in range(3)]
            )
            assert (capped[r] == free[r] & (arrive_s <= second_s[kind] + 1e-4)).all()
            were_cut[kind[capped[r] != free[r]]] = True
    assert were_cut.all()


def test_one_vehicle_takes_many_requests_of_the_batch_that_activates_it():
    city = city_of(street(5), demand_of([(0, 4, 0)] * 9), on_demand={"capacity": 9})
    assert set(run(city, Insertion()).visits["vehicle"]) == {0}


def test_a_rider_walks_to_the_route_only_if_walking_is_cheap():
    network, demand = street(8, walk_s=120), demand_of([(1, 7, 0), (0, 7, 0)])
    for walk_per_h, node in (0.0, 1), (100.0, 0):
        outcome = run(city_of(network, demand, costs={"walk_per_h": walk_per_h}), Insertion())
        assert (outcome.visits["node"][outcome.pick_up[1]] >= 1) == node
