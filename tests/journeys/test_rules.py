"""Journeys that nobody would make, under every kind of service, planned and simulated."""

import attrs
import numpy as np
import pytest

import mixnet
from mixnet import testing
from small_worlds import Drawn, legs_of, one_street, plan, streets, trips_of

SERVICES = {
    "paper": {},
    "feeder": {"residual": "feeder"},
    "hybrid": {"chooser": "transfers", "residual": "hybrid"},
    "on-demand": {"designer": "none"},
}


def shortest_walks_s(run):
    """By Floyd and Warshall, on the tables alone."""
    place = {node: number for number, node in enumerate(run.nodes["node"])}
    walk_s = np.where(np.eye(len(place)), 0, np.inf)
    for arc in run.arcs.dropna(subset="walk_s").itertuples():
        a, b = place[arc.from_node], place[arc.to_node]
        walk_s[a, b] = walk_s[b, a] = min(walk_s[a, b], arc.walk_s)
    for via in range(len(place)):
        walk_s = np.minimum(walk_s, walk_s[:, [via]] + walk_s[via])
    return walk_s[run.requests["origin"].map(place), run.requests["destination"].map(place)]


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize("seed", range(2))
def test_hardly_anybody_rides_who_had_better_walk(service, seed):
    settings = {"generator.nodes": 200, "generator.requests": 1000, "limits.max_walk_min": 10}
    settings |= {"buses.preset": "operable", "assigner": "insertion"}
    planned = mixnet.compose(seed=seed, settings=settings, **SERVICES[service])
    on_foot_s = shortest_walks_s(planned)
    for run in planned, mixnet.simulate(planned):
        riders = run.riders
        rides = riders["ride_s"] > 0
        assert 0.5 < rides.mean() < 1
        assert np.mean(riders["walk_s"] > on_foot_s + 0.01) <= 0.001
        is_dearer = (on_foot_s <= 600) & (4.64 * on_foot_s / 3600 < riders["cost"] - 1e-6)
        assert np.mean(rides & is_dearer) <= 0.02
        taken_s = riders[["walk_s", "wait_s", "ride_s"]].sum(axis=1)
        assert run.metrics["door_to_door_min"] == pytest.approx(taken_s.mean() / 60)
        slower = np.mean(taken_s > on_foot_s + 0.01)
        assert run.metrics["slower_than_walking_share"] == pytest.approx(slower)
        assert run.metrics["riders_cost_per_trip"] == pytest.approx(riders["cost"].mean())


@pytest.mark.parametrize("simulated", [False, True])
def test_a_rider_walks_one_block_and_does_not_wait_half_an_hour_to_ride_it(simulated):
    rows = [("a", "e", 60), ("b", "c", 60)]
    run = plan(one_street(block_m=100), rows, ["abcde"], [1], limits__max_walk_min=2)
    run = mixnet.simulate(run) if simulated else run
    assert [leg[:4] for leg in legs_of(run, "r1")] == [("walk", "b", "c", 60)]
    assert "bus" in [leg[0] for leg in legs_of(run, "r0")]


@attrs.frozen
class FeedsAll(mixnet.ResidualServer):
    name = "feeds-all"

    def plan(self, problem):
        search = problem.journeys(problem.routes)
        return search.alternatives("fed_both", requests=problem.remaining, feeds_far=True).rides()


@pytest.mark.parametrize(("residual", "buses"), [("feeder", 1), ("hybrid", 0), (FeedsAll(), 0)])
def test_only_the_papers_feeder_drives_a_rider_further_than_their_own_trip(residual, buses):
    run = mixnet.compose(
        network=one_street("abcdefghij"),
        demand=trips_of([("h", "j", 0), ("a", "c", 60)]),
        designer=Drawn(("hij",)),
        residual=residual,
        settings={"limits.max_walk_min": 0, "reducer": "none"},
    )
    assert [leg[0] for leg in legs_of(run, "r1")].count("bus") == buses


@pytest.mark.parametrize("simulated", [False, True])
def test_a_rider_stays_on_the_bus_across_the_start_of_a_loop(simulated):
    points = {name: (1000 * (n % 2), 1000 * (n // 2)) for n, name in enumerate("abdc")}
    square = streets(points, dict.fromkeys(zip("abcd", "bcda", strict=True), 60))
    square.remove_edges_from(zip("bcda", "abcd", strict=True))
    run = plan(square, [("d", "b", 600)], ["abcda"], [6])
    run = mixnet.simulate(run) if simulated else run
    assert [leg[:3] for leg in legs_of(run, "r0")] == [("bus", "d", "a"), ("bus", "a", "b")]
    assert run.metrics["transfers"] == run.metrics["on_demand_fleet"] == 0


@attrs.frozen
class EveryOther(mixnet.LineChooser):
    name = "every-other"

    def choose(self, problem):
        found = problem.journeys(problem.routes).alternatives("line")
        found = found.take(found.request % 2 == 0)
        return found.best(found.cost).rides()


def test_a_chooser_written_on_the_search_passes_the_checks():
    testing.check_chooser(EveryOther(), cities=["street", "one-way"])
