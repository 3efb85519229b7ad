import pytest

import mixnet
from commands import SMALL

QUICK = {"assigner": "insertion", "generator.requests": 1000}


def cost(run):
    return run.metrics["cost_per_trip"]


def search(iterations, **settings):
    settings = QUICK | {"designer.iterations": iterations} | settings
    return mixnet.compose(SMALL, designer="cost-search", settings=settings)


def test_searching_beats_the_designs_that_it_starts_from_and_repeats():
    others = [
        mixnet.compose(SMALL, designer=name, settings=QUICK)
        for name in ("greedy-paths", "greedy-od", "none")
    ]
    found, least = search(1000), min(map(cost, others))
    assert cost(search(0)) == pytest.approx(least)
    assert cost(found) < 0.97 * least
    assert search(1000).legs.equals(found.legs)


def test_no_line_is_drawn_where_vehicles_cost_nothing():
    free = {"costs.vehicle_capital": 0, "costs.seat_capital": 0, "generator.requests": 40}
    assert search(200, **free).metrics["lines"] == 0


def test_it_does_not_get_round_buses_that_return_empty():
    run = search(300, **{"buses.return_empty": True})
    assert set(run.legs["direction"].dropna()) <= {0} and run.metrics["lines"]


@pytest.mark.parametrize(
    "settings", [{"generator.requests": 1}, {"limits.max_walk_min": 0}], ids=str
)
def test_the_whole_method_loses_to_none_of_the_papers(settings):
    methods = ["cost-search", "paper", "g-benchmark", "f-benchmark", "on-demand-only"]
    table = mixnet.compare(SMALL, methods=methods, settings=settings, workers=1).table
    assert table["cost_per_trip"][0] <= 1.01 * table["cost_per_trip"][1:].min()
