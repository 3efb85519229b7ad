"""The one costing function. Every method is priced here, from its journeys and vehicles."""

import numpy as np
import pandas as pd

from mixnet.model.arrays import Array
from mixnet.model.rules import Costs, Rules

_TIMES = {"walk": "walk_s", "wait": "wait_s", "in_vehicle": "ride_s"}
_PERCENTILES = (50, 90, 99)


def rider_times(requests: pd.DataFrame, legs: pd.DataFrame) -> pd.DataFrame:
    """Return `walk_s`, `wait_s`, `ride_s` and `transfers`, in order and indexed by request id.

    Waiting is all the time between request and arrival that is neither walking nor riding.
    """
    ids = pd.Index(requests["request_id"])
    rider = ids.get_indexer(legs["request_id"])
    on_foot = (legs["mode"] == "walk").to_numpy()
    end_ms = _ms(legs["end_s"])
    leg_ms = end_ms - _ms(legs["start_s"])

    def per_rider(values: Array) -> Array:
        return np.bincount(rider, weights=values, minlength=len(ids))

    walk_ms, ride_ms = per_rider(leg_ms * on_foot), per_rider(leg_ms * ~on_foot)
    arrival_ms = _ms(requests["time_s"])
    np.maximum.at(arrival_ms, rider, end_ms)
    columns = {
        "walk_s": walk_ms / 1000,
        "wait_s": (arrival_ms - _ms(requests["time_s"]) - walk_ms - ride_ms) / 1000,
        "ride_s": ride_ms / 1000,
        "transfers": np.maximum(per_rider(~on_foot).astype(np.int64) - 1, 0),
    }
    return pd.DataFrame(columns, index=ids)


def measure(
    *,
    requests: pd.DataFrame,
    legs: pd.DataFrame,
    frequencies: pd.DataFrame,
    vehicles: pd.DataFrame,
    rules: Rules,
) -> dict[str, float | int]:
    """Return the rows of the paper's Table 2, the parts of the cost, and percentiles of times."""
    times, trips = rider_times(requests, legs), len(requests)
    minutes = {name: times[column].to_numpy() / 60 for name, column in _TIMES.items()}
    fleets = frequencies.groupby("line_id")[["buses", "capacity"]].max()
    parts = {
        **_rider_costs(times, rules.costs),
        **_bus_costs(frequencies, fleets, rules.costs),
        **_on_demand_costs(vehicles, rules.costs),
    }
    total_cost = sum(parts.values())
    return {
        "trips": trips,
        "on_demand_fleet": len(vehicles),
        "bus_fleet": int(fleets["buses"].sum()),
        "lines": len(fleets),
        "fixed_share": int(legs["request_id"][legs["mode"] == "bus"].nunique()) / trips,
        **{f"{name}_min": float(values.mean()) for name, values in minutes.items()},
        "transfers": int(times["transfers"].sum()),
        "cost_per_trip": total_cost / trips,
        "total_cost": total_cost,
        **parts,
        **{
            f"{name}_p{rank}_min": float(np.percentile(values, rank))
            for name, values in minutes.items()
            for rank in _PERCENTILES
        },
    }


def _rider_costs(times: pd.DataFrame, costs: Costs) -> dict[str, float]:
    """Equations 1 and 11."""
    return {
        f"cost_{name}": float(costs.riders(**{column: times[column].sum()}))
        for name, column in {**_TIMES, "transfers": "transfers"}.items()
    }


def _bus_costs(frequencies: pd.DataFrame, fleets: pd.DataFrame, costs: Costs) -> dict[str, float]:
    """Equations 8 and 9: a line owns its largest fleet, and runs each period's buses throughout."""
    running_s = frequencies["buses"] * (frequencies["end_s"] - frequencies["start_s"])
    return {
        "cost_bus_capital": float((fleets["buses"] * costs.capital(fleets["capacity"])).sum()),
        "cost_bus_operating": float(costs.operating(frequencies["capacity"], running_s).sum()),
    }


def _on_demand_costs(vehicles: pd.DataFrame, costs: Costs) -> dict[str, float]:
    """Equation 2: a vehicle is owned for the run, and costs more only while it moves."""
    seats = vehicles["capacity"]
    return {
        "cost_on_demand_capital": float(costs.capital(seats).sum()),
        "cost_on_demand_operating": float(costs.operating(seats, vehicles["moving_s"]).sum()),
    }


def _ms(time_s: pd.Series) -> Array:
    """Whole milliseconds add up exactly, so that nobody waits for a rounding error."""
    return np.rint(time_s.to_numpy(float) * 1000)
