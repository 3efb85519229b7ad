"""When does mixing pay? The best service over the density of demand and the length of trips."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

import mixnet
from benchmarks.results.cities import OPERABLE

_CITY = OPERABLE | {"generator.city": "demo", "generator.nodes": 1600, "limits.max_walk_min": 10}
_REQUESTS, _TRIP_KM = (100, 400, 1600, 6400), (1.5, 3.0, 6.0)
_VEHICLES = {"human": "With drivers", "automated": "Automated"}
_METHOD = {"designer": "cost-search", "chooser": "transfers", "residual": "hybrid"}
_DAY = {"costs.service_hours": 8}
"""The trips span two hours. A day with two such peaks has about four times as many."""

_NEARLY_ALL = 0.9
_COLOURS = {"on demand alone": "#f4c98b", "mixed": "#a8d8c4", "nearly all bus": "#8fb8e0"}


def tables(data: Path, scratch: Path) -> Iterator[str]:
    table = pd.DataFrame([_case(*case) for case in product(_VEHICLES, _TRIP_KM, _REQUESTS)])
    _chart(table).savefig("mixing.png", dpi=110)
    yield table.round(3).to_string(index=False)
    yield "The chart is in mixing.png."


def _case(vehicles: str, trip_km: float, requests: int) -> dict[str, object]:
    own = {"costs.preset": vehicles, "generator.trip_km": trip_km, "generator.requests": requests}
    settings = _CITY | _DAY | own
    alone = mixnet.compose(designer="none", settings=settings).metrics["cost_per_trip"]
    run = mixnet.compose(settings=settings | _METHOD, simulate=True)
    saving = max(1 - run.metrics["cost_per_trip"] / alone, 0)
    vehicle_legs = run.legs.loc[run.legs["mode"] == "on_demand", "request_id"]
    by_bus_alone = 1 - vehicle_legs.nunique() / requests if saving else 0.0
    service = "nearly all bus" if by_bus_alone >= _NEARLY_ALL else "mixed"
    problem = mixnet.problem(settings=settings)
    place_km = problem.network.xy_m @ [1e-3, 1e-3j]
    area_km2 = (place_km.real.max() - place_km.real.min()) * (
        place_km.imag.max() - place_km.imag.min()
    )
    return {
        "vehicles": vehicles,
        "aim_km": trip_km,
        "mean_km": abs(
            place_km[problem.demand.origin] - place_km[problem.demand.destination]
        ).mean(),
        "density": requests / 2 / area_km2,
        "on_demand_cost": alone,
        "saving": saving,
        "by_bus": run.metrics["fixed_share"] if saving else 0.0,
        "service": service if saving else "on demand alone",
    }


def _chart(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(9.5, 4.2), layout="constrained")
    lengths = table.groupby("aim_km")["mean_km"].mean()
    densities = sorted(table["density"].unique())
    for axes, (vehicles, title) in zip(figure.subplots(1, 2), _VEHICLES.items(), strict=True):
        for case in table[table["vehicles"] == vehicles].itertuples():
            x, y = densities.index(case.density), lengths.index.get_loc(case.aim_km)
            axes.add_patch(Rectangle((x - 0.48, y - 0.48), 0.96, 0.96, fc=_COLOURS[case.service]))
            label = (
                f"saves {case.saving:.0%}\n{case.by_bus:.0%} by bus" if case.saving else "no line"
            )
            axes.text(x, y, label, ha="center", va="center", fontsize=9)
        axes.set_xticks(range(len(densities)), [f"{each:.2g}" for each in densities])
        axes.set_yticks(range(len(lengths)), [f"{each:.1f}" for each in lengths])
        axes.set(xlim=(-0.5, len(densities) - 0.5), ylim=(-0.5, len(lengths) - 0.5), title=title)
        axes.set(xlabel="Trips per hour and km²", ylabel="Mean straight trip (km)")
        axes.set_frame_on(False)
    patches = [Patch(fc=colour, label=service) for service, colour in _COLOURS.items()]
    figure.legend(handles=patches, loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle(
        "The best service in a generated town, and its saving on on-demand service alone"
    )
    return figure
