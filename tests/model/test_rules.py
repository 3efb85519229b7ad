import pytest

from mixnet import InputError, Rules
from mixnet.model.rules import Buses, Costs, Limits, OnDemand


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        (Costs(), 78.1 + 4.8),
        (Costs(preset="automated"), 24.6 + 8.4),
        (Costs(preset="automated", vehicle_capital=0), 8.4),
    ],
)
def test_the_preset_prices_whatever_capital_is_unset(costs, expected):
    assert costs.capital(4) == pytest.approx(expected)


def test_running_and_riding_cost_what_they_do_on_paper():
    assert Costs().operating(10, 1800) == pytest.approx((1.13 + 0.74) / 2)
    costs = Costs(walk_per_h=6, wait_per_h=4, ride_per_h=2, transfer_penalty_min=15)
    assert costs.riders(600, 1800, 3600, transfers=2) == pytest.approx(1 + 2 + 2 + 1)


@pytest.mark.parametrize("bounds", [(9, 6), (6, 6), (-1, 6), (-1,), (6, float("inf"))])
def test_period_bounds_must_rise_from_midnight(bounds):
    with pytest.raises(InputError, match="period_bounds_h must rise"):
        Buses(period_bounds_h=bounds)


def test_a_batch_longer_than_the_longest_wait_is_refused():
    with pytest.raises(InputError, match="batch_s is longer"):
        Rules(limits=Limits(max_wait_min=1), on_demand=OnDemand(batch_s=61))
