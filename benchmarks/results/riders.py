"""Riders won for the money, in Oxford and in Melun."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import mixnet
from benchmarks.results import rivals
from benchmarks.results.kept_runs import FLEET, MELUN, OXFORD, Case, most_riders

BUDGETS = 6450, 16100
"""What 40 and 100 buses of 60 places cost for Oxford's two hours."""

_ONCE_FREE = "ridership", "operator_cost", "bus_fleet", "on_demand_fleet", "cost_per_trip"
_FOR_CAPTIVES = "cost-search,iterations=30000", "paper", "g-benchmark", "on-demand-only"
_MORNING = {"demand.window_h": [6, 10], "demand.scale": 10}


def oxford(data: Path, folder: Path) -> Iterator[str]:
    for budget in BUDGETS:
        case = Case(folder / str(budget), OXFORD, most_riders(budget))
        yield f"A budget of {budget}\n\n{rivals.table(case).to_string()}"
        yield case.foresight(seeds=1, draws=1).to_string()


def ideal(data: Path, folder: Path) -> Iterator[str]:
    """Count who would ride if every trip in Oxford had a direct line, whatever that costs."""
    problem = mixnet.problem(OXFORD, settings={"on_demand.max_fleet": 0})
    bearable = problem.estimate([]).bearable
    for walk_min, wait_min, slowness in (0, 0, 1.0), (5, 2.5, 1.2), (7, 5, 1.4), (10, 5, 1.4):
        cost = problem.rules.costs.riders(60 * walk_min, 60 * wait_min, slowness * problem.direct_s)
        service = f"{walk_min} min on foot, {wait_min} waiting, {slowness} times the drive"
        yield f"{service}: {(cost < bearable).sum()} riders"


def melun(data: Path, folder: Path) -> Iterator[str]:
    today = Case(folder, MELUN, _MORNING).row("today", seeds=1)
    case = Case(folder, MELUN, melun_settings(today["operator_cost"]))
    yield pd.concat([today.to_frame().T, rivals.table(case)]).to_string()
    yield case.foresight(seeds=1, draws=1).to_string()


def melun_settings(budget: float) -> dict[str, object]:
    return _MORNING | {"existing.keep": ["rail"]} | most_riders(budget)


def captives(data: Path, folder: Path) -> Iterator[str]:
    """Design for Oxford's bus commuters as captives, and then let all its commuters choose."""
    scenario, rows = data / "oxford" / "bus-commuters.toml", []
    for method in _FOR_CAPTIVES:
        name = method.partition(",")[0]
        case = Case(folder / name, scenario, {"buses.preset": "operable"})
        captive, path = case.day(method), case.place(method, None, 0) / "run"
        same = f"given,path={path}" if len(captive.lines) else "none"
        free = Case(folder / name, OXFORD, {}).day(
            same, {FLEET: captive.metrics["on_demand_fleet"]}
        )
        rode = free.requests["mode"].isin(["transit", "on_demand"])
        rows.append(
            {"method": name, "captive_cost_per_trip": captive.metrics["cost_per_trip"]}
            | {metric: free.metrics[metric] for metric in _ONCE_FREE}
            | {"bus_commuters_who_stay": rode[free.requests["observed_mode"] == "transit"].mean()}
        )
    yield pd.DataFrame(rows).round(3).to_string(index=False)
