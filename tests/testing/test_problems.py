import numpy as np
import pytest

import mixnet
from mixnet import testing


@pytest.mark.parametrize("city", testing.CITIES)
def test_compose_runs_each_city_and_drops_no_trip(city):
    demand = mixnet.compose(testing.scenario(city), cache=False).summary["inputs"]["demand"]
    assert demand["used"] == demand["read"] > 0


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("reducer", mixnet.ReductionProblem),
        ("assigner", mixnet.Batch),
        ("designer", mixnet.DesignProblem),
        ("chooser", mixnet.ChoiceProblem),
        ("residual", mixnet.ResidualProblem),
        ("frequencies", mixnet.FrequencyProblem),
        ("solver", mixnet.IntegerProgram),
    ],
)
def test_each_kind_has_a_ready_problem(kind, expected):
    assert type(testing.problem(kind)) is expected


def test_a_design_problem_tracks_paths_and_takes_settings():
    problem = testing.problem("designer", "street", settings={"limits.max_walk_min": 0})
    assert problem.network.ids[problem.tracked_paths[0][[0, -1]]].tolist() == ["a", "g"]
    assert problem.direct_s[0] == 6 * 60


def test_the_cities_are_as_awkward_as_they_say():
    ring = testing.problem("reducer", "one-way").network
    assert np.all(ring.arcs_between(ring.to_node, ring.from_node) == -1)
    assert not testing.problem("reducer", "dead-ends").network.drivable.all()
    assert len(testing.problem("designer", "one-request").demand) == 1
    assert testing.problem("reducer", "no-walking").max_walk_s == 0


def test_the_town_leaves_work_for_chooser_and_residual_server():
    problem = testing.problem("residual")
    assert len(problem.routes) > 1 and len(problem.rides) and len(problem.remaining)


def test_it_says_when_nothing_is_asked():
    with pytest.raises(mixnet.InputError, match="No chooser is asked"):
        testing.problem("chooser", settings={"designer": "none"})
