"""`cost-search` against the best of the paper's methods, with buses that really run."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import pandas as pd

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE

_SEEDS = 3
_SEATS = "on_demand.capacity"
_SHOWN = [
    _SEATS,
    "cost_per_trip",
    "riders_cost_per_trip",
    "door_to_door_min",
    "by_car_min",
    "late_share",
    "slower_than_walking_share",
    "operator_cost",
    "bus_fleet",
    "on_demand_fleet",
]


def tables(data: Path, scratch: Path) -> Iterator[str]:
    for city, hours in product(["manhattan", "oxford"], [4, 16]):
        scenario, out = CITIES[city](data), scratch / f"{city}-{hours}"
        settings = OPERABLE | {"costs.service_hours": hours}
        how = {"seeds": _SEEDS, "simulate": True, "report": False, "settings": settings}
        rivals = mixnet.compare(scenario, tune=True, out=out / "rivals", **how).all_runs
        best = rivals.groupby("method")["cost_per_trip"].mean().idxmin()
        # The search is not tuned. It takes the vans that suit its best rival.
        seats = rivals.loc[rivals["method"] == best, _SEATS].iloc[0]
        method = {"cost-search": f"cost-search,{_SEATS}={seats}"}
        search = mixnet.compare(scenario, methods=method, out=out / "search", **how).all_runs
        runs = pd.concat([rivals, search]).groupby("method", sort=False)
        means = runs[_SHOWN].mean().assign(deviation=runs["cost_per_trip"].std())
        means["against_best_rival"] = means["cost_per_trip"] / means.at[best, "cost_per_trip"] - 1
        yield f"{city}, {hours} hours of service\n\n{means.round(3).T.to_string()}"
