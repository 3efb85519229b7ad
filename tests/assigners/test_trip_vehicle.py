import attrs
import numba
import numpy as np
import pytest

import mixnet
from cities import city_of, demand_of, grid, random_demand, street
from mixnet_plugins.assigners import Insertion, TripVehicle, trip_vehicle
from on_demand import BruteForce, batches, run

UNCAPPED = TripVehicle(**dict.fromkeys(attrs.fields_dict(TripVehicle)))


def small_city(seed, walk_min, capacity, costs):
    network = grid(5, seed)
    times_s = np.repeat([0, 60, 120, 240], [2, 2, 1, 2] if walk_min else [3, 2, 3, 2])
    demand = attrs.evolve(random_demand(network, len(times_s), seed), time_s=times_s)
    limits = {"max_walk_min": walk_min, "max_wait_min": 3, "max_delay_min": 4.5}
    return city_of(network, demand, limits=limits, on_demand={"capacity": capacity}, costs=costs)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("walk_min", "capacity", "costs"),
    [
        (0, 3, {}),
        (0, 2, {"wait_per_h": 1.0, "vehicle_capital": 0.1, "seat_capital": 0.0}),
        (3.5, 2, {}),
        (3.5, 3, {"walk_per_h": 0.0}),
    ],
)
def test_without_caps_every_batch_costs_what_brute_force_finds(seed, walk_min, capacity, costs):
    seen = batches(small_city(seed, walk_min, capacity, costs), UNCAPPED)
    assert any(batch.fleet.stops["change"][:, 0].min() < 0 for batch, _ in seen), "nobody aboard"
    for batch, answer in seen:
        oracle = BruteForce(batch)
        assert oracle.cost_of(answer) == pytest.approx(oracle.optimum(), abs=1e-7)


def busy_city(seed=0):
    network = grid(9, seed)
    limits = {"max_walk_min": 5, "max_wait_min": 5, "max_delay_min": 7}
    return city_of(network, random_demand(network, 400, seed, span_s=450), limits=limits)


@pytest.mark.parametrize("caps", [{}, {"max_vehicles": 1, "max_tries": 1}])
def test_no_batch_costs_more_than_by_insertion_and_some_cost_less(caps):
    gains = []
    for batch, answer in batches(busy_city(), TripVehicle(**caps)):
        oracle = BruteForce(batch)
        gains.append(oracle.cost_of(Insertion(**caps).assign(batch)) - oracle.cost_of(answer))
    assert min(gains) > -1e-7
    assert max(gains) > 0.01


def test_earlier_stops_are_reordered():
    reordered = 0
    for batch, answer in batches(busy_city(), TripVehicle()):
        oracle = BruteForce(batch)
        for v, stops in oracle.plans(answer).items():
            reordered += [stop for stop in stops if stop in oracle.old[v]] != oracle.old[v]
    assert reordered


def test_it_saves_the_vehicle_that_insertion_activates():
    # Vehicles stand at nodes 1 and 4. The third rider prefers the one that the fourth needs.
    demand = demand_of([(0, 1, 0), (5, 4, 0), (2, 3, 600), (0, 1, 600)])
    limits = {"max_walk_min": 0, "max_wait_min": 2}
    city = city_of(street(6), demand, limits=limits, on_demand={"capacity": 1})
    assert run(city, Insertion()).visits["vehicle"].max() + 1 == 3
    assert run(city, TripVehicle()).visits["vehicle"].max() + 1 == 2


def test_threads_and_the_kind_of_drive_times_change_nothing(monkeypatch):
    city, visits = busy_city(), []
    labelled = attrs.evolve(city, roads=mixnet.Roads(city.network, city.roads.kept, 0))
    for threads, variant in (1, city), (2, city), (2, labelled):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        visits.append(run(variant, TripVehicle()).visits.tobytes())
    assert visits[0] == visits[1] == visits[2]


def test_trips_made_before_insertion_activates_a_vehicle_change_nothing(monkeypatch):
    usual = run(busy_city(), TripVehicle()).visits.tobytes()
    monkeypatch.setattr(
        trip_vehicle, "offered_alike", lambda one, *_: np.zeros(len(one.start) - 1, bool)
    )
    assert run(busy_city(), TripVehicle()).visits.tobytes() == usual


@pytest.mark.parametrize("assigner", [TripVehicle(), Insertion()])
def test_riders_whose_walks_use_up_the_delay_limit_are_served(assigner):
    network = street(6)
    kept = (np.minimum(network.from_node, network.to_node) >= 2) & network.drivable
    city = city_of(network, demand_of([(0, 5, 10)]), kept, limits={"max_delay_min": 0})
    outcome = run(city, assigner)
    assert outcome.visits[outcome.pick_up][["node", "depart_s"]].tolist() == [(2, 30 + 720 + 5)]


def test_a_cap_of_nothing_is_refused():
    with pytest.raises(mixnet.InputError, match="max_routes must be at least 1"):
        TripVehicle(max_routes=0)
