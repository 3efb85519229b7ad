"""The sets in benchmarks/records, and what the manual says of them."""

import re
from pathlib import Path

import pandas as pd
import pytest

import mixnet
from commands import SMALL
from instances import LIMITS, STANDARD, grid, is_feasible

ROOT = Path(__file__).parents[2]
RECORDS = ROOT / "benchmarks" / "records"
MANUAL = (ROOT / "docs" / "classic.md").read_text("utf-8")


@pytest.mark.real_data
@pytest.mark.parametrize("name", STANDARD)
@pytest.mark.parametrize(("objective", "column"), [("passenger", 0), ("operator", 1)])
def test_a_record_is_feasible_and_scores_what_is_said(data, name, objective, column):
    file = RECORDS / f"{name}-{objective}.txt"
    result = mixnet.classic.run(data / "classic" / name, score=file)
    score = result.metrics["passenger_min"], result.metrics["operator_min"]
    command = f"# mixnet classic {name} --objective {objective} .*--seed \\d+\n"
    said = re.match(command + r"# Cp (\S+), Co (\S+)\n", file.read_text())
    assert score == pytest.approx([float(each) for each in said.groups()], abs=5e-5)
    assert round(score[column], 2) <= result.summary["records"][f"{objective}_min"]["journals"]
    assert f"**{said[1 + column]}**" in MANUAL


@pytest.mark.real_data
@pytest.mark.parametrize(("name", "unbeaten"), [*zip(STANDARD[1:], (2, 0, 0, 0), strict=True)])
def test_the_stored_front_dominates_what_the_manual_says(data, name, unbeaten):
    problem = mixnet.classic.problem(data / "classic" / name)
    position = {node: place for place, node in enumerate(problem.network.ids)}
    front = pd.read_csv(RECORDS / "fronts" / f"{name}.csv", comment="#")
    for passenger_min, operator_min, routes in front.itertuples(index=False):
        lines = [mixnet.Line([position[n] for n in route.split("-")]) for route in routes.split()]
        found = problem.estimate(lines)
        assert (round(found.users_cost, 4), found.operator_cost) == (passenger_min, operator_min)
    published = pd.read_csv(data / "classic" / name / "published" / "front.csv")
    ours = front[["passenger_min", "operator_min"]].to_numpy()
    is_dominated = (ours[:, None] <= published.to_numpy()).all(axis=2).any(axis=0)
    assert (~is_dominated).sum() == unbeaten


def test_the_designer_in_the_manual_runs_here_and_in_a_city():
    defined = {}
    exec(re.search(r"```python\n(import mixnet\n.*?)```", MANUAL, re.DOTALL)[1], defined)
    result = mixnet.classic.run(grid(4, 3), designer=defined["Mutating"](), **LIMITS)
    assert is_feasible(grid(4, 3), result.routes, **LIMITS)
    assert result.progress["passenger_min"].iloc[0] > result.metrics["passenger_min"]
    problem = mixnet.problem(SMALL | {"search.lines": 2})
    assert len(defined["Mutating"]().design(problem)) == 2
