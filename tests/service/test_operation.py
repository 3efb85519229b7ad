import numpy as np
import pytest

from bus_lines import period_of, random_period, route_of, rules_of, run_slowly
from mixnet import InputError

ROUTE = route_of(5, 600)


def test_a_period_worked_on_paper():
    # The first bus takes two riders; the rider at half past is on the second.
    period = period_of(ROUTE, [(0, 0, 3), (1799, 1, 3), (1800, 2, 4)], rules_of())
    operation = period.operate(2)
    assert (operation.buses, operation.peak_load, operation.wait_s) == (2, 2, 900)
    assert operation.ride_s.tolist() == [1800 + 10 + 5 + 2.5, 1200 + 10 + 2.5, 1200 + 10]


def test_buses_loads_and_rides_match_a_rider_by_rider_account():
    rng = np.random.default_rng(0)
    for _ in range(60):
        dwell_s, departures = rng.choice([0, 5, 40]), rng.integers(1, 12)
        lost_s, layover = rng.choice([0, 15, 200]).item(), rng.choice([0, 10, 50]).item()
        rules = rules_of(dwell_s=dwell_s, stop_loss_s=lost_s, layover_share=layover / 100)
        period = random_period(rng, ROUTE, rng.integers(0, 40), rules, 7200, 12600)
        operation = period.operate(departures)
        buses, peak_load, ride_s = run_slowly(
            period, int(departures), int(dwell_s), lost_s, layover
        )
        assert (operation.buses, operation.peak_load) == (buses, peak_load)
        assert period.buses(departures) == buses
        assert operation.ride_s.tolist() == pytest.approx(ride_s)


def test_a_seat_is_free_again_at_the_stop_where_its_rider_alights():
    assert period_of(ROUTE, [(0, 0, 2), (0, 2, 4)], rules_of()).operate(1).peak_load == 1


def test_only_a_period_with_riders_must_keep_to_the_longest_headway():
    rules = rules_of(max_headway_min=25)
    assert period_of(ROUTE, [(0, 0, 1)], rules).departures_that_fit() == 3
    assert period_of(ROUTE, [], rules).departures_that_fit() == 0


def test_more_departures_can_overfill_a_bus_and_are_then_passed_over():
    period = period_of(ROUTE, [(1700, 0, 1), (1900, 0, 1)], rules_of(max_capacity=1))
    assert [period.departures_that_fit(at_least) for at_least in (0, 2, 3)] == [2, 2, 4]


def test_a_crowd_with_one_time_stamp_is_shared_between_buses():
    period = period_of(ROUTE, [(7, 0, 2)] * 3, rules_of(max_capacity=2, max_headway_min=60))
    assert period.departures_that_fit() == 2
    assert period.operate(2).peak_load == 2


def test_riders_whom_no_frequency_parts_are_refused_with_the_fix():
    period = period_of(ROUTE, [(time, 0, 2) for time in (0, 0.1, 0.2)], rules_of(max_capacity=2))
    with pytest.raises(InputError, match=r"line 'A'.*every second.*Raise buses.max_capacity"):
        period.departures_that_fit()


@pytest.mark.parametrize("riders", [[(9, 0, 1), (8, 0, 1)], [(0, 2, 2)], [(0, 0, 5)], [(0, -1, 1)]])
def test_riders_out_of_order_or_off_the_route_are_refused(riders):
    with pytest.raises(ValueError, match="riders must"):
        period_of(ROUTE, riders, rules_of())
