import attrs
import numpy as np
import pandas as pd
import pytest

import mixnet
from cities import city_of, demand_of, street
from line_problems import residual_problem
from mixnet import Line, Rides, testing
from mixnet_plugins.residuals import Hybrid
from mixnet_plugins.residuals.savings import ranked_journeys


@attrs.frozen
class Trunk(mixnet.RouteDesigner):
    """One line, from node 5 to node 29."""

    name = "trunk"

    def design(self, problem):
        return [Line(np.argsort(problem.network.x)[5:30])]


@pytest.fixture
def streets(tmp_path):
    """The nodes 0 to 34 in a row."""
    nodes = pd.DataFrame({"id": range(35), "x": 500 * np.arange(35), "y": 0})
    edges = pd.DataFrame({"from": range(34), "to": range(1, 35), "time_s": 60, "oneway": "no"})
    nodes.to_csv(tmp_path / "nodes.csv", index=False)
    edges.to_csv(tmp_path / "edges.csv", index=False)
    return tmp_path


def on_the_street(streets, residual, trips, **settings):
    """Nobody walks, a block takes a minute, and a vehicle's minute is all that costs: 1."""
    free = "walk_per_h", "wait_per_h", "ride_per_h", "seat_per_h", "vehicle_capital", "seat_capital"
    settings |= {f"costs.{key}": 0 for key in free}
    settings |= {"costs.vehicle_per_h": 60, "limits.max_walk_min": 0, "frequencies.headway_min": 60}
    settings |= {"buses.dwell_s": 0, "on_demand.dwell_s": 0, "on_demand.rebalance": False}
    time_s = 8 * 3600 + np.arange(len(trips)) / 10
    return mixnet.compose(
        network=streets,
        demand=pd.DataFrame(trips, columns=["origin", "destination"]).assign(time_s=time_s),
        reducer="none",
        assigner="insertion",
        designer=Trunk(),
        residual=residual,
        frequencies="fixed-headway",
        settings=settings,
        cache=False,
    ).metrics


def test_the_long_trip_is_fed_and_the_short_one_rides_direct(streets):
    # The first rider keeps one bus running for an hour. The second drives for 29 minutes, or for 5
    # from the end of the line. The third drives for 2, or for at least 9 to the line and back.
    trips = [(5, 29), (5, 34), (0, 2)]
    direct, feeder, hybrid = (
        on_the_street(streets, r, trips) for r in ("direct", "feeder", "hybrid")
    )
    assert direct["total_cost"] == pytest.approx(60 + 29 + 2)
    assert feeder["total_cost"] >= 60 + 5 + 9
    assert hybrid["total_cost"] == pytest.approx(60 + 5 + 2)
    assert hybrid["transfers"] == 1


def test_a_plan_that_overfills_the_buses_is_passed_over(streets):
    trips, small = [(5, 29), (5, 34)], {"buses.max_capacity": 1}
    with pytest.raises(mixnet.InputError, match="No frequency fits"):
        on_the_street(streets, "feeder", trips, **small)
    assert on_the_street(streets, "hybrid", trips, **small)["total_cost"] == pytest.approx(60 + 29)


@pytest.mark.parametrize("preset", ["human", "automated"])
@pytest.mark.parametrize("seed", range(3))
def test_it_is_never_worse_than_direct_service(seed, preset):
    def cost(residual):
        settings = {"costs.preset": preset, "designer.min_rider_share": 0.03}
        how = {"assigner": "insertion", "designer": "greedy-od", "residual": residual}
        run = mixnet.compose(testing.scenario(), seed=seed, settings=settings, **how)
        return run.metrics["total_cost"]

    direct = cost("direct")
    assert cost("hybrid") <= cost(Hybrid(mixes=0)) <= direct


def test_its_rides_are_valid_and_repeat_in_awkward_cities():
    testing.check_residual(Hybrid(), cities=["street", "one-way", "dead-ends", "one-request"])


def forecast(departures):
    """Buses without seats, and on-demand trips at 5 each and 1 a minute."""
    none = np.zeros(len(departures), int)
    return mixnet.Estimate(
        transfers=0,
        total_cost=0,
        on_demand_cost=0,
        bounds_s=np.array([0, 3600]),
        departures=np.array(departures)[:, None],
        buses=none[:, None],
        seats=none,
        riders=none,
        on_demand=none,
        walkers=none,
        price=lambda time_s, drive_s: 5 + np.zeros_like(time_s) + np.divide(drive_s, 60),
    )


def street_problem(pairs, lines, rides=None):
    """A minute costs 0.2 on foot or waiting and 0.1 on a bus, and a transfer costs 1."""
    costs = {"walk_per_h": 12, "wait_per_h": 12, "ride_per_h": 6, "transfer_penalty_min": 10}
    demand = demand_of([(*pair, 0) for pair in pairs])
    city = city_of(street(20), demand, limits={"max_walk_min": 6}, costs=costs)
    return residual_problem(city, lines, rides)


def test_riders_are_ranked_by_their_saving_on_the_more_frequent_line():
    problem = street_problem([(0, 19), (17, 19), (2, 19)], [Line(range(3, 16))] * 2)
    ranked, saving = ranked_journeys(problem, forecast([2, 6]))
    rides = ranked.rides()
    assert rides.request.tolist() == [2, 0]  # the third would be fed for longer than their drive
    assert rides.line.tolist() == [1, 1]
    assert rides.on_demand_before.tolist() == [False, True]
    wait, transfer = 5 * 0.2, 1
    assert saving == pytest.approx(
        [
            (5 + 17) - (6 * 0.2 + wait + 12 * 0.1 + transfer + (5 + 4)),
            (5 + 19) - ((5 + 3) + transfer + wait + 12 * 0.1 + transfer + (5 + 4)),
        ]
    )


class Counter:
    """An appraiser that notes how many rides each simulated plan has, and finds all alike."""

    def __init__(self):
        self.simulated = []

    def estimate(self, lines, rides):
        return forecast([6] * len(lines))

    def evaluate(self, lines, rides):
        self.simulated.append(len(rides))
        return {"total_cost": 1.0}


@pytest.mark.parametrize(
    ("lines", "chosen", "simulated"),
    [
        ([], Rides(), []),
        ([Line(range(3, 20))], Rides(request=[0], line=[0], board=[0], alight=[16]), []),
        ([Line(range(3, 16))], Rides(), [0, 1]),
    ],
)
def test_no_plan_is_simulated_twice_or_without_a_rival(lines, chosen, simulated):
    counter = Counter()
    problem = attrs.evolve(street_problem([(3, 19)], lines, chosen), appraiser=counter)
    assert not len(Hybrid(mixes=5).plan(problem))
    assert counter.simulated == simulated
