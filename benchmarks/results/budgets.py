"""Travellers who choose, in generated cities: the suite generated-2, and riders against budget."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from benchmarks.results import rivals
from benchmarks.results.kept_runs import FLEET, SEEDS, Case, most_riders
from mixnet.studies.compare.suites import cities_of

CITIES = cities_of("generated-2")

_BUDGETS = 500, 1000, 2000, 4000


def suite(data: Path, folder: Path) -> Iterator[str]:
    for objective, (name, city) in product(("ridership", "cost"), CITIES.items()):
        case = Case(folder / objective / name, city, {"search.objective": objective})
        nothing = case.row("none", {FLEET: 0}, seeds=1).to_frame().T
        yield f"{name}, {objective}\n\n{pd.concat([rivals.table(case), nothing]).to_string()}"
        if objective == "ridership":
            yield case.foresight(SEEDS, draws=2).to_string()


def by_budget(data: Path, folder: Path) -> Iterator[str]:
    cases = [
        Case(folder / str(each), CITIES["medium-town"], most_riders(each)) for each in _BUDGETS
    ]
    riders = pd.DataFrame([rivals.table(case, seeds=1)["ridership"] for case in cases], _BUDGETS)
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.subplots()
    for (method, own), marker in zip(riders.items(), "osD^v*", strict=True):
        axes.plot(own, marker=marker, markersize=5, label=method)
    axes.set(xlabel="Budget (US$)", ylabel="Riders", xlim=(0, None), ylim=(0, None))
    axes.set_title("A generated town with 3,000 travellers, one seed")
    axes.legend(frameon=False)
    figure.savefig("budgets.png", dpi=100)
    yield riders.to_string()
    yield "The chart is in budgets.png."
