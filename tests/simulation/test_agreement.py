"""The plan, the estimate and the simulation give one answer where their assumptions meet."""

import attrs
import numpy as np
import pytest

import mixnet
from mixnet_plugins.choosers import FirstLine
from priced_cities import problem_of, random_lines
from small_worlds import NO_WALKING, one_street, plan, trips_of

STREET = "abcdefghij"
DAY_S = 24 * 3600


def random_trips(seed, count, hours):
    rng = np.random.default_rng(seed)
    ends = (rng.choice(list(STREET), 2, replace=False) for _ in range(count))
    return [(*pair, rng.integers(hours * 3600)) for pair in ends]


@pytest.mark.parametrize("seed", range(4))
def test_all_three_agree_on_one_line_with_steady_riders_and_room_for_all(seed):
    rng = np.random.default_rng(seed)
    prices = {f"costs.{key}_per_h": rng.uniform(2, 8) for key in ("wait", "ride")}
    problem = mixnet.problem(
        network=one_street(STREET, drive_s=int(rng.integers(90, 150))),
        demand=trips_of(random_trips(seed, 2400, 6)),
        settings=NO_WALKING | prices | {"buses.dwell_s": 0, "buses.sizes": [60]},
    )
    lines = [mixnet.Line(range(len(STREET)))]
    planned = problem.evaluate(lines)["total_cost"]
    assert problem.estimate(lines).total_cost == pytest.approx(planned, rel=0.01)
    assert problem.simulate(lines)["total_cost"] == pytest.approx(planned, rel=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_without_lines_is_its_own_simulation(seed):
    settings = {"generator.nodes": 150, "generator.requests": 200}
    run = mixnet.compose(designer="none", seed=seed, settings=settings)
    assert mixnet.simulate(run).legs[run.legs.columns].equals(run.legs)


@attrs.frozen
class FirstHalf(FirstLine):
    """It inherits from a chooser that has a twin, and chooses otherwise."""

    name = "first-half"

    def choose(self, problem):
        rides = super().choose(problem)
        return rides.take(rides.request < len(problem.demand) // 2)


@pytest.mark.parametrize("seed", range(3))
def test_the_estimate_counts_the_riders_of_a_strangers_chooser(seed):
    own, usual = problem_of(chooser=FirstHalf()), problem_of()
    lines = random_lines(own, 4, seed)
    estimate, real = own.estimate(lines), own.evaluate(lines)
    assert estimate.riders.sum() == round(real["fixed_share"] * real["trips"])
    assert 0 < estimate.riders.sum() < usual.estimate(lines).riders.sum()


@pytest.mark.parametrize("designer", [[STREET], []])
def test_two_like_days_cost_as_much_per_trip_as_one(designer):
    day = random_trips(0, 60, 1)
    both = day + [(*ends, time_s + DAY_S) for *ends, time_s in day]
    one, two = (plan(one_street(STREET), rows, designer).metrics for rows in (day, both))
    assert two["cost_per_trip"] == pytest.approx(one["cost_per_trip"], rel=0.1 * (not designer))
    capital = (each["cost_bus_capital"] + each["cost_on_demand_capital"] for each in (one, two))
    assert 2 * next(capital) == pytest.approx(next(capital), rel=0.15)


def test_a_trip_a_year_later_adds_a_period_or_two_and_no_day_of_capital():
    day = random_trips(0, 60, 1)
    one = plan(one_street(STREET), day, [STREET])
    stray = plan(one_street(STREET), [*day, ("a", "j", 365 * DAY_S)], [STREET])
    assert len(stray.frequencies) <= len(one.frequencies) + 2
    assert stray.metrics["cost_bus_capital"] == one.metrics["cost_bus_capital"]


def test_no_bus_is_bought_for_a_trip_after_closing_time():
    run = plan(one_street(STREET), [("j", "a", 3590), ("a", "j", 3590)], [STREET], [1])
    assert run.metrics["bus_fleet"] == mixnet.simulate(run).metrics["bus_fleet"] == 1


@pytest.mark.parametrize("simulated", [False, True])
def test_a_crowd_with_one_time_stamp_all_goes_by_bus(simulated):
    run = plan(one_street(), [("a", "e", 600)] * 200, ["abcde"])
    run = mixnet.simulate(run) if simulated else run
    assert run.metrics["fixed_share"] == 1
    assert run.frequencies["capacity"].max() <= 150
