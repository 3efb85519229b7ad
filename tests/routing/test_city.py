import numpy as np

from cities import city_of, demand_of, network_of, street


def reduced_street(trips, **tables):
    """Nodes 0 to 5, a minute's drive or six minutes' walk apart. Vehicles keep to 1 to 4."""
    network = street(6)
    kept = np.isin(network.from_node + network.to_node, [3, 5, 7])
    return city_of(network, demand_of(trips), kept, **tables)


def test_the_direct_time_is_that_of_the_unreduced_streets():
    assert reduced_street([(0, 5, 0), (3, 1, 0)]).direct_s.tolist() == [300, 120]


def test_the_direct_time_includes_the_walk_from_where_no_car_gets():
    network = network_of([(0, 0), (1, 0), (2, 0)], [(0, 1, np.nan, 100), (1, 2, 30, 200)])
    assert city_of(network, demand_of([(0, 2, 0)])).direct_s.tolist() == [130]


def test_a_trip_around_one_kept_node_needs_no_vehicle():
    assert reduced_street([(0, 1, 0), (0, 2, 0)]).needs_vehicle.tolist() == [False, True]


def test_a_request_is_handled_by_the_first_batch_not_before_it():
    city = reduced_street([(0, 5, 0)], on_demand={"batch_s": 30})
    assert city.assigned_s(np.array([0, 0.001, 30, 86400.001])).tolist() == [0, 30, 30, 86430]


def test_the_deadline_is_the_delay_limit_unless_even_a_ride_alone_misses_it():
    city = reduced_street([(1, 4, 10), (0, 5, 10)], limits={"max_delay_min": 2})
    by_limit_s, alone_s = city.allowed_s(city.demand.origin, city.demand.destination)
    assert by_limit_s.tolist() == [180 + 120, 300 + 120]
    assert alone_s.tolist() == [180 + 10, 360 + 180 + 360 + 10]
    assert city.deadline_s(city.demand.time_s, by_limit_s, alone_s).tolist() == [310, 30 + 910]
