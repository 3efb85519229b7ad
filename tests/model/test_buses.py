import numpy as np
import pytest

import mixnet
from commands import SMALL
from mixnet import InputError, Rules
from mixnet.model.buses import Buses
from mixnet.model.rules import Costs

KEYS = "min_stop_spacing_m", "stop_loss_s", "layover_share", "sizes", "max_load_share"


def values(buses):
    return [getattr(buses, key) for key in KEYS]


def test_a_preset_fills_the_keys_that_are_unset():
    assert values(Buses()) == [0, 0, 0, "any", 1]
    assert values(Buses(preset="operable")) == [300, 15, 0.1, (20, 40, 60, 90, 150), 0.85]
    assert values(Buses(preset="operable", stop_loss_s=0, sizes="any")) == [
        300,
        0,
        0.1,
        "any",
        0.85,
    ]


def test_none_gives_a_key_back_to_the_preset():
    scenario = SMALL | {"buses": {"preset": "operable", "stop_loss_s": 3, "sizes": "30,50"}}
    run = mixnet.compose(scenario, designer="none", settings={"buses.stop_loss_s": "none"})
    buses = run.summary["scenario"]["buses"]
    assert (buses["stop_loss_s"], buses["sizes"]) == (15, [30, 50])


@pytest.mark.parametrize("sizes", ["any", (20, 40, 60, 90, 150), (90, 7, 200, 7)])
@pytest.mark.parametrize("percent", [100, 85, 70])
def test_a_load_gets_the_smallest_bus_that_it_may_fill(sizes, percent):
    buses = Buses(sizes=sizes, max_load_share=percent / 100)
    on_sale = [size for size in range(1, 151) if sizes == "any" or size in sizes]
    assert buses.max_load == on_sale[-1] * percent // 100
    loads = np.arange(1, buses.max_load + 1)
    smallest = [next(size for size in on_sale if 100 * load <= percent * size) for load in loads]
    assert buses.size_for(loads).tolist() == smallest
    assert buses.size_for(0) == 0
    assert buses.size_for(loads, at_least=60).tolist() == [max(size, 60) for size in smallest]


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"buses.sizes": []}, "buses.sizes must list"),
        ({"buses.sizes": "[]"}, "buses.sizes must list"),
        ({"buses.sizes": [0, 20]}, "buses.sizes must list"),
        ({"buses.sizes": "large"}, "buses.sizes must be"),
        ({"buses.sizes": [200]}, "buses.max_capacity.*buses.sizes|buses.sizes.*buses.max_capacity"),
        ({"buses.preset": "operable", "buses.max_capacity": 10}, "buses.max_capacity.*buses.sizes"),
        ({"buses.sizes": [1], "buses.max_load_share": 0.5}, "buses.max_load_share"),
        ({"buses.max_fleet": 0}, "buses.max_fleet"),
        ({"buses.layover_share": 10}, "buses.layover_share"),
        ({"costs.service_hours": 0}, "costs.service_hours"),
    ],
)
def test_settings_that_cannot_be_met_name_their_key(settings, key):
    with pytest.raises(InputError, match=key):
        mixnet.compose(settings=settings)


@pytest.mark.parametrize(
    ("hours", "bounds_h", "share"),
    [((8.2, 11.9), (), 4 / 16), ((7.6, 9.4), (6, 7.5, 9.5, 20), 2 / 16), ((8, 8), (), 1 / 16)],
)
def test_a_run_pays_capital_for_its_own_periods(hours, bounds_h, share):
    rules = Rules(costs=Costs(service_hours=16), buses=Buses(period_bounds_h=bounds_h))
    own = rules.for_days([3600 * np.array(hours)])
    assert own.costs.capital(4) == pytest.approx(share * (78.1 + 4.8))
    assert own.for_days([np.array([0.0])]) == own


def test_service_hours_are_the_same_as_cheaper_capital_to_every_plugin():
    whole = {"chooser": "cheapest", "residual": "hybrid", "assigner": "insertion"}
    shared = mixnet.compose(SMALL, settings={"costs.service_hours": 8}, **whole)
    share = np.ptp(shared.requests["time_s"] // 3600) / 8 + 1 / 8
    prices = {"costs.vehicle_capital": share * 78.1, "costs.seat_capital": share * 1.2}
    assert shared.metrics == mixnet.compose(SMALL, settings=prices, **whole).metrics
    assert shared.summary["scenario"]["costs"]["vehicle_capital"] == 78.1
