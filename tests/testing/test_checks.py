import itertools
import random

import attrs
import numpy as np
import pytest

import mixnet
from mixnet import testing
from mixnet.config.registry import DISTRIBUTION, installed
from mixnet.interfaces.kinds import KINDS

BUILT_IN = [
    key
    for key, entry in installed().entries.items()
    if DISTRIBUTION in entry.source and key[0] in KINDS
]


def check(plugin, **arguments):
    getattr(testing, f"check_{plugin.kind}")(plugin, **arguments)


def made(kind, answer):
    (method,) = KINDS[kind].__abstractmethods__
    return type("Broken", (KINDS[kind],), {"name": "broken", method: lambda _, p: answer(p)})()


def solve(program, **changes):
    return installed().find("solver", "ortools")().solve(attrs.evolve(program, **changes))


@pytest.mark.parametrize(("kind", "name"), [k for k in BUILT_IN if k != ("designer", "given")])
def test_every_built_in_conforms(kind, name):
    check(installed().find(kind, name)())


def test_given_conforms_in_the_cities_that_its_table_fits(tmp_path):
    (tmp_path / "lines.csv").write_text("line_id,node\n1,a\n1,b\n1,c\n1,d\n1,e\n")
    given = installed().find("designer", "given")(path=tmp_path / "lines.csv")
    check(given, cities=["street", "one-way", "dead-ends"])


@pytest.mark.parametrize(
    ("kind", "answer", "fault"),
    [
        ("reducer", lambda p: np.ones(p.network.arc_count, bool), "not in network.drivable"),
        ("assigner", lambda b: mixnet.Assignment.of({}), "0 stops instead of two"),
        ("designer", lambda p: [mixnet.Line(p.roads.nodes[[0, -1]])], "wrong answer"),
        ("designer", lambda p: [][: len(p.busiest_pairs(2)[1])], "'one-request'.*IndexError"),
        (
            "chooser",
            lambda p: mixnet.Rides(request=[0], line=[0], board=[1], alight=[0]),
            "must board before alighting",
        ),
        ("residual", lambda p: p.rides, "already had a line"),
        (
            "frequencies",
            lambda p: [[period.least_departures for period in line] for line in p.lines],
            "riders on a bus that holds 2",
        ),
        ("solver", lambda p: p.most * 0, "not feasible"),
        ("solver", lambda p: solve(p, cost=-p.cost), "reaches 3; the optimum is 2"),
        ("solver", lambda p: solve(p) if len(p.cost) > 2 else [0, 0], "must raise ValueError"),
    ],
)
def test_each_check_catches_a_broken_plugin(kind, answer, fault):
    with pytest.raises(AssertionError, match=fault):
        check(made(kind, answer))


def test_randomness_must_come_from_the_problem():
    def between(problem, nodes):
        return [mixnet.Line(problem.roads.shortest_path(*nodes))]

    seeded = made("designer", lambda p: between(p, p.rng.choice(p.roads.nodes, 2, replace=False)))
    check(seeded, cities=["town"])
    own = random.Random(0)
    wild = made("designer", lambda p: between(p, own.sample(list(p.roads.nodes), 2)))
    with pytest.raises(AssertionError, match="two runs of one seed"):
        check(wild)


def test_a_solver_must_break_ties_the_same_way():
    answers = itertools.cycle([[1, 1, 0], [0, 1, 1]])
    with pytest.raises(AssertionError, match="two answers"):
        check(made("solver", lambda _: next(answers)))


class Idle(mixnet.RouteDesigner):
    name = "idle"

    def design(self, problem):
        return []


@attrs.frozen
class WithFunction(Idle):
    score: object = max


@attrs.frozen
class TunedOutOfRange(Idle):
    count: int = mixnet.option(1, "Lines.", at_least=1, tune=(0, 1))


class Undecorated(Idle):
    count: int = 1


@pytest.mark.parametrize(
    ("plugin", "fault"),
    [
        (WithFunction, "option score .* comes back as"),
        (TunedOutOfRange, "count must be at least 1"),
        (Undecorated, "Put @attrs.frozen above class Undecorated"),
    ],
)
def test_options_must_survive_a_scenario(plugin, fault):
    with pytest.raises(AssertionError, match=fault):
        check(plugin())


def test_a_check_refuses_another_kind_and_an_unknown_city():
    with pytest.raises(TypeError, match="LineChooser"):
        testing.check_chooser(Idle())
    with pytest.raises(mixnet.InputError, match="Did you mean 'town'"):
        check(Idle(), cities=["twon"])
