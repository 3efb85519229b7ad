"""When does mixing pay? The service that wins most riders, over the demand and the budget."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

import mixnet
from benchmarks.results.budgets import CITIES
from benchmarks.results.kept_runs import Case, most_riders

_REQUESTS, _BUDGETS = (100, 400, 1600, 6400), (400, 1200, 3600)
_COLOURS = {"vans alone": "#f4c98b", "mixed": "#a8d8c4", "buses alone": "#8fb8e0"}


def tables(data: Path, folder: Path) -> Iterator[str]:
    table = pd.DataFrame([_case(folder, *case) for case in product(_BUDGETS, _REQUESTS)])
    _chart(table).savefig("mixing.png", dpi=100)
    yield table.round(3).to_string(index=False)
    yield "The chart is in mixing.png."


def _case(folder: Path, budget: int, requests: int) -> dict[str, object]:
    town, settings = CITIES["thin-town"], most_riders(budget) | {"generator.requests": requests}
    metrics = Case(folder / f"{budget}-{requests}", town, settings).day("cost-search").metrics
    buses, vans = metrics["bus_fleet"], metrics["on_demand_fleet"]
    area_km2 = np.ptp(mixnet.inspect(town).network.xy_m, axis=0).prod() / 1e6
    return {
        "budget": budget,
        "density": requests / 2 / area_km2,
        "buses": buses,
        "vans": vans,
        "share": metrics["ridership"] / requests,
        "service": "mixed" if buses and vans else "buses alone" if buses else "vans alone",
    }


def _chart(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes, densities = figure.subplots(), sorted(table["density"].unique())
    for case in table.itertuples():
        x, y = densities.index(case.density), _BUDGETS.index(case.budget)
        axes.add_patch(Rectangle((x - 0.48, y - 0.48), 0.96, 0.96, fc=_COLOURS[case.service]))
        label = f"{case.share:.0%} ride\nbuses: {case.buses}\nvans: {case.vans}"
        axes.text(x, y, label, ha="center", va="center", fontsize=9)
    axes.set_xticks(range(len(densities)), [f"{each:.0f}" for each in densities])
    axes.set_yticks(range(len(_BUDGETS)), map(str, _BUDGETS))
    axes.set(xlim=(-0.5, len(densities) - 0.5), ylim=(-0.5, len(_BUDGETS) - 0.5))
    axes.set(xlabel="Trips by all modes, per hour and km²", ylabel="Budget (US$)")
    axes.set_frame_on(False)
    patches = [Patch(fc=colour, label=service) for service, colour in _COLOURS.items()]
    figure.legend(handles=patches, loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle("What cost-search runs for the most riders in a generated town, one seed")
    return figure
