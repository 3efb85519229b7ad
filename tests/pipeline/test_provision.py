"""A designer that decides on vehicles and existing lines as well as on its own lines."""

from itertools import pairwise

import attrs
import numpy as np
import pytest

import mixnet
from commands import SMALL
from mixnet import Design, Provision, Zone
from mixnet.model.rules import Rules
from mixnet.routing.city import City
from mixnet_plugins.designers.greedy_od import GreedyOd
from small_worlds import streets, trips_of

QUICK = SMALL | {"assigner": "insertion"}
FLEET = "on_demand.max_fleet"


@attrs.frozen
class Decides(mixnet.RouteDesigner):
    name = "decides"

    def design(self, problem):
        return self.answer(problem)


def run_of(answer, scenario=QUICK, **how):
    designer = type("Decides", (Decides,), {"answer": staticmethod(answer)})
    return mixnet.compose(scenario, designer=designer(), **how)


def west(problem):
    x_m = problem.network.xy_m[:, 0]
    return np.flatnonzero(x_m <= np.quantile(x_m, 0.7))


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    """The small town, with the lines of an earlier run as its existing ones."""
    feed = tmp_path_factory.mktemp("today") / "gtfs.zip"
    mixnet.export(mixnet.compose(QUICK, designer="greedy-od"), "gtfs", feed)
    return QUICK | {"existing.path": feed, "existing.keep": "none"}


def test_a_fleet_and_its_seats_give_the_run_of_a_scenario_that_names_them(tmp_path):
    own = Provision(vehicles=3, capacity=7)
    run = run_of(lambda problem: Design(GreedyOd().design(problem), own), out=tmp_path / "run")
    named = mixnet.compose(QUICK | {FLEET: 3, "on_demand.capacity": 7}, designer="greedy-od")
    assert run.metrics == named.metrics and run.metrics["on_demand_fleet"] == 3
    assert run.summary["scenario"]["on_demand"] == named.summary["scenario"]["on_demand"]
    stored = mixnet.Run.load(tmp_path / "run")
    stored.check()
    assert mixnet.simulate(stored).metrics == mixnet.simulate(named).metrics


def test_a_limit_on_the_buses_size_gives_the_run_of_a_scenario_that_names_it():
    run = run_of(lambda problem: Design(GreedyOd().design(problem), Provision(bus_capacity=3)))
    named = mixnet.compose(QUICK | {"buses.max_capacity": 3}, designer="greedy-od")
    assert run.metrics == named.metrics and run.frequencies["capacity"].max() == 3


def test_a_zone_serves_its_area_alone_also_when_the_run_is_simulated_again(tmp_path):
    def answer(problem):
        return Design([], Provision(zones=[Zone(vehicles=4, area=west(problem))]))

    run_of(answer, out=tmp_path / "run")
    problem, stored = mixnet.problem(QUICK), mixnet.Run.load(tmp_path / "run")
    inside = np.isin([problem.demand.origin, problem.demand.destination], west(problem)).all(axis=0)
    for run in stored, mixnet.simulate(stored):
        run.check()
        by_van = (run.requests["mode"] == "on_demand").to_numpy()
        assert by_van.any() and inside[by_van].all() and len(run.vehicles) == 4


def test_kept_lines_give_the_run_of_a_scenario_that_keeps_them(today):
    first = mixnet.problem(today).all_existing.lines["line_id"].iloc[0]
    run = run_of(lambda problem: Design([], Provision(keep=[first])), today)
    named = mixnet.compose(today | {"existing.keep": [first]}, designer="none")
    assert run.metrics == named.metrics and run.existing_lines["line_id"].tolist() == [first]
    assert mixnet.simulate(run).metrics == mixnet.simulate(named).metrics


def test_cost_search_keeps_lines_or_does_better_than_they_do(today):
    scenario = today | {FLEET: 0, "designer": {"name": "cost-search", "iterations": 300}}
    found = mixnet.compose(scenario).metrics["total_cost"]
    kept = mixnet.compose(today | {FLEET: 0, "existing.keep": "all"}, designer="none")
    assert found <= 1.01 * kept.metrics["total_cost"]


@pytest.mark.parametrize(
    ("provision", "message"),
    [
        (Provision(vehicles=6), "not within on_demand.max_fleet, 5"),
        (Provision(zones=[Zone(vehicles=3), Zone(vehicles=3)]), "not within on_demand.max_fleet"),
        (Provision(zones=[Zone()]), "not within on_demand.max_fleet"),
        (Provision(vehicles=1, zones=[Zone(vehicles=1)]), "both vehicles and zones"),
        (Provision(zones=[Zone(vehicles=1, area=[10**6])]), "not in the network"),
        (Provision(zones=[Zone(name="a", vehicles=1)] * 2), "one name"),
        (Provision(zones=["west"]), "expected mixnet.Zone"),
        (Provision(keep=["9"]), "lines that do not exist"),
        (Provision(bus_capacity=10**4), "bus_capacity is not between 1 and"),
        ({"vehicles": 2}, "expected a Provision"),
    ],
)
def test_a_provision_beyond_the_scenario_is_the_designers_fault(provision, message):
    with pytest.raises(mixnet.PluginError, match=message):
        run_of(lambda problem: Design([], provision), QUICK | {FLEET: 5})


@pytest.mark.parametrize("wrong", [{"vehicles": 2.5}, {"capacity": 0}, {"keep": "T1"}])
def test_a_provision_takes_whole_numbers_and_a_list_of_lines(wrong):
    with pytest.raises((TypeError, ValueError), match=next(iter(wrong))):
        Provision(**wrong)


def test_a_fleet_beyond_the_budget_is_refused_when_it_is_tried():
    problem = mixnet.problem(QUICK | {"limits.max_operator_cost": 500})
    assert problem.under(Provision(vehicles=2)).money_for_lines < problem.money_for_lines == 500
    with pytest.raises(mixnet.InputError, match="the fixed fleet costs"):
        problem.under(Provision(vehicles=50))


def test_a_stopped_designer_gets_the_provision_of_its_best_price():
    costs = {}

    def answer(problem):
        for count in [1, 8, 2, 3]:
            costs[count] = problem.under(Provision(vehicles=count)).evaluate([])["total_cost"]

    run = run_of(answer, QUICK | {"search.evaluations": 300})
    assert list(costs) == [1, 8, 2] and run.summary["search"]["stopped_by"] == "evaluations"
    assert run.metrics["on_demand_fleet"] == min(costs, key=costs.get)
    assert run.metrics["total_cost"] == min(costs.values())


def test_no_zone_takes_a_trip_whose_ends_are_nearest_to_one_node():
    """The doors x and y lie either side of c, and the zone stops at a and e alone."""
    points = {name: (1000 + 100 * place, 1000) for place, name in enumerate("abcde")}
    points |= {"x": (1180, 1020), "y": (1220, 1020)}
    links = [*pairwise("abcde"), *pairwise("bxcyd")]
    inputs = mixnet.inspect(
        network=streets(points, dict.fromkeys(links, 20)),
        demand=trips_of([("x", "y", 0), ("b", "d", 0)]),
    )
    network, demand = inputs.network, inputs.demand
    on_road = np.isin(network.ids, list("abcde"))
    city = City.of(network, on_road[network.from_node] & on_road[network.to_node], demand, Rules())
    zone = mixnet.Zone(vehicles=1, stops=np.flatnonzero(np.isin(network.ids, ["a", "e"])))
    city = attrs.evolve(city, zones=(zone,))
    assert city.catchments[0].takes(demand.origin, demand.destination, demand.time_s).all()
    assert city.zone_of(demand.origin, demand.destination, demand.time_s).tolist() == [-1, 0]
