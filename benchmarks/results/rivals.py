"""Each rival at its best split between buses and vans, and its best sizes of both.

That is what `--tune` seeks, here in fewer runs. The points are tried on the scored draw with the
first seed, which flatters the rivals a little.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

import mixnet
from benchmarks.results.kept_runs import BUS_SIZE, FLEET, SEEDS, VAN_SIZE, Case

RIVALS = "paper", "g-benchmark", "f-benchmark", "line-pool", "on-demand-only"

_BUS_SIZES, _VAN_SIZES = (20, 40, 60, 150), (4, 8, 16)
_VAN_SHARES, _USUAL_VAN = (0.25, 0.5, 0.75), 8

Point = dict[str, Any]


def table(case: Case, rivals: Sequence[str] = RIVALS, seeds: int = SEEDS) -> pd.DataFrame:
    """Return a row for `cost-search`, and one for each rival at its best point."""
    rows = [case.row(rival, best_point(case, rival), seeds) for rival in rivals]
    return pd.DataFrame([case.row("cost-search", seeds=seeds), *rows])


def best_point(case: Case, method: str) -> Point:
    """Find the largest bus with no van, then give vans more and more money while that gains."""
    if method == "on-demand-only":
        return _climb(case, method, [{VAN_SIZE: seats} for seats in _VAN_SIZES])
    alone = "paper" if method == "f-benchmark" else method  # with no van, the two are the same
    buses = _climb(case, alone, [{FLEET: 0, BUS_SIZE: seats} for seats in _BUS_SIZES], patience=1)
    splits = [buses | {FLEET: fleet, VAN_SIZE: _USUAL_VAN} for fleet in _fleets(case)]
    return _climb(case, method, [buses, *splits])


def _climb(case: Case, method: str, points: Iterable[Point], patience: int = 0) -> Point:
    """Return the best point, trying them in order until over so many have been no better."""
    tried: list[tuple[float, Point]] = []
    for point in points:
        try:
            run = case.day(method, point)
        except mixnet.InputError as error:  # such as a programme that is not solved in time
            print(f"{method} is left out at {point}. {error}\n")
            break
        for_riders = run.summary["scenario"]["search"]["objective"] == "ridership"
        loss = -run.metrics["ridership"] if for_riders else run.metrics["total_cost"]
        patience -= any(loss >= earlier for earlier, _ in tried)
        tried.append((loss, point))
        if patience < 0:
            break
    return min(tried, key=lambda each: each[0])[1]


def _fleets(case: Case) -> list[int]:
    problem = mixnet.problem(case.scenario, settings=case.settings | {VAN_SIZE: _USUAL_VAN})
    money = problem.money_for_lines
    price = money - problem.under(mixnet.Provision(vehicles=1)).money_for_lines
    return sorted({round(share * money / price) for share in _VAN_SHARES} - {0})
