import attrs
import numpy as np
import pytest

import mixnet
from mixnet.estimate.steps import choose_all
from mixnet.kernels import price_line, revise_line
from priced_cities import STYLES, problem_for, random_lines

SLOT = 3


def cycle_of(problem, line):
    route = problem.route(line)
    return route.nodes.copy(), int(np.count_nonzero(route.direction == 0)), route.is_open.copy()


def revisions(problem, line, count):
    """Yield the line with other stops, with a nearer terminus, and with a detour."""
    rng, nodes, path = np.random.default_rng(0), line.nodes, problem.roads.shortest_path
    for number in range(count):
        cut = int(rng.integers(len(nodes) // 2, len(nodes)))
        if number % 3 == 0:
            yield attrs.evolve(line, stops=nodes[rng.random(len(nodes)) < 0.9])
        elif number % 3 == 1:
            yield mixnet.Line(nodes[: cut + 1])
        else:
            onward = path(nodes[cut], rng.choice(problem.roads.nodes))
            yield mixnet.Line([*nodes[:cut], *onward])


def sketch_without_longest(problem):
    lines = sorted(random_lines(problem, 5, 2), key=lambda line: len(line.nodes))
    lines.insert(SLOT // 2, lines.pop())
    sketch = problem.sketch(lines, 1000)
    sketch.take_out(SLOT)
    return sketch, lines[SLOT // 2]


@pytest.mark.parametrize("style", STYLES)
def test_a_first_draft_costs_exactly_its_price(style):
    problem = problem_for(style)
    sketch, line = sketch_without_longest(problem)
    for other in [line, *random_lines(problem, 5, 3)]:
        cycle = cycle_of(problem, other)
        drafted = revise_line(sketch.tables, SLOT, cycle, np.inf)
        assert drafted == pytest.approx(price_line(sketch.tables, SLOT, cycle, False))


@pytest.mark.parametrize("style", STYLES)
def test_revisions_cost_nearly_their_price_whether_they_are_adopted_or_not(style):
    problem = problem_for(style)
    (sketch, line), (twin, _) = sketch_without_longest(problem), sketch_without_longest(problem)
    found, exact = [], []
    for number, revised in enumerate([line, *revisions(problem, line, 45)]):
        cycle, limit = cycle_of(problem, revised), 0.0 if number % 2 else np.inf
        found.append(revise_line(sketch.tables, SLOT, cycle, limit))
        exact.append(price_line(twin.tables, SLOT, cycle, False))
    assert found == pytest.approx(exact, rel=0.01)
    assert np.isclose(found, exact).mean() > 0.5 and len(set(exact)) > 20


@pytest.mark.parametrize("style", STYLES)
def test_a_draft_leaves_no_trace_in_the_set(style):
    problem = problem_for(style)
    sketch, line = sketch_without_longest(problem)
    without = sketch.price(SLOT, None)
    for number, revised in enumerate(revisions(problem, line, 12)):
        revise_line(sketch.tables, SLOT - number // 6, cycle_of(problem, revised), np.inf)
    assert sketch.price(SLOT, None) == pytest.approx(without)
    revise_line(sketch.tables, SLOT, cycle_of(problem, line), np.inf)
    kept = sketch.price(SLOT, line, keep=True)
    assert kept == pytest.approx(choose_all(sketch.tables, False, False))


def test_what_is_no_line_gets_no_price_and_leaves_the_draft_as_it_was():
    problem = problem_for("first")
    sketch, line = sketch_without_longest(problem)
    cycle, off_the_roads = cycle_of(problem, line), (line.nodes[[0, -1]], 2, np.ones(2, bool))
    cost = revise_line(sketch.tables, SLOT, cycle, np.inf)
    assert revise_line(sketch.tables, SLOT, off_the_roads, np.inf) == np.inf
    assert revise_line(sketch.tables, 1, cycle, np.inf) == np.inf
    assert revise_line(sketch.tables, SLOT, cycle, 0.0) == pytest.approx(cost)
