"""What the charts of a run show."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mixnet.model.arrays import Array
from mixnet.outputs.views.geometry import Geometry
from mixnet.results.city import line_nodes
from mixnet.results.costing import rider_times, trip_spells
from mixnet.results.run import Run

COST_LABELS = {
    "cost_walk": "Walking",
    "cost_wait": "Waiting",
    "cost_in_vehicle": "Riding",
    "cost_transfers": "Transfers",
    "cost_bus_capital": "Buses, capital",
    "cost_bus_operating": "Buses, operating",
    "cost_on_demand_capital": "On-demand, capital",
    "cost_on_demand_operating": "On-demand, operating",
}
TOTAL_AND_PARTS = {"total_cost": "Total"} | COST_LABELS
TIME_LABELS = {"walk": "Walking", "wait": "Waiting", "ride": "Riding"}
_MAX_BINS = 60


def cost_parts(metrics: Mapping[str, float]) -> pd.DataFrame:
    """Return `label` and `per_trip` for each part of the cost, indexed by its metric."""
    per_trip = [metrics[name] / metrics["trips"] for name in COST_LABELS]
    return pd.DataFrame({"label": pd.Series(COST_LABELS), "per_trip": per_trip})


def cost_per_trip(
    table: pd.DataFrame, differences: pd.DataFrame | None, metric: str
) -> tuple[pd.Series, pd.Series]:
    """Return each run's cost and half its interval. A resample has as many trips as the demand."""
    means, halves = table[metric], pd.Series(0.0, table.index)
    if differences is not None:
        rows = differences[differences["metric"] == metric]
        rows = table[["method", "preset"]].merge(rows, how="left")
        means, halves = rows["mean"].fillna(means), (rows["mean_high"] - rows["mean"]).fillna(0)
    return means / table["trips"], halves / table["trips"]


def load_profile(run: Run, line_id: str, metres: Geometry | None = None) -> pd.DataFrame:
    """Return a row per node along a line, with the riders of the whole run.

    The columns are `direction`, `sequence`, `node`, `distance_m` and `drive_s` from the start of
    the direction, `boardings`, `alightings`, and `riders` on leaving the node. Pass the run's
    geometry in `metres` to save finding it anew for each line.
    """
    ways = loads_by_direction(run, line_id, metres or Geometry.in_metres(run))
    return pd.concat(map(pd.DataFrame, ways), ignore_index=True)


def loads_by_direction(run: Run, line_id: str, metres: Geometry) -> list[dict[str, Array]]:
    """Return the columns of `load_profile` for each direction, as plain arrays."""
    rows = np.flatnonzero((run.legs["mode"] == "bus") & (run.legs["service_id"] == line_id))
    way, board, alight = (
        run.legs[column].take(rows).to_numpy(int)
        for column in ("direction", "board_sequence", "alight_sequence")
    )
    ways = []
    for direction, nodes in enumerate(line_nodes(run, line_id)):
        steps = metres.along(nodes)
        on = np.bincount(board[way == direction], minlength=len(nodes))
        off = np.bincount(alight[way == direction], minlength=len(nodes))
        columns = {
            "direction": np.full(len(nodes), direction),
            "sequence": np.arange(len(nodes)),
            "node": nodes,
            "distance_m": np.append(0, steps["length"].to_numpy().cumsum()),
            "drive_s": np.append(0, steps["drive_s"].to_numpy().cumsum()),
            "boardings": on,
            "alightings": off,
            "riders": np.cumsum(on - off),
        }
        ways.append(columns)
    return ways


def headways(run: Run) -> pd.DataFrame:
    """Return `run.frequencies` with a column `headway_min`."""
    periods = run.frequencies
    period_min = (periods["end_s"] - periods["start_s"]) / 60
    return periods.assign(headway_min=period_min / periods["departures"])


def vehicles_in_use(run: Run) -> pd.DataFrame:
    """Return `buses` and `on_demand` at each `time_s`, until after the last has finished.

    Planned buses count throughout their period, and simulated ones during their trips. An on-demand
    vehicle counts while it has a rider on board.
    """
    periods = run.frequencies
    if run.bus_stop_times is not None:
        periods = trip_spells(run.bus_stop_times).assign(buses=1)
    rides = run.legs[run.legs["mode"] == "on_demand"]
    all_s = np.concatenate(
        [run.requests["time_s"], periods["start_s"], periods["end_s"], rides["end_s"]]
    )
    time_s = np.arange(all_s.min() // 60, np.ceil(all_s.max() / 60) + 1) * 60.0
    busy = _merged(rides)
    columns = {
        "time_s": time_s,
        "buses": _active(periods, periods["buses"].to_numpy(int), time_s),
        "on_demand": _active(busy, np.ones(len(busy), int), time_s),
    }
    return pd.DataFrame(columns)


def time_histograms(run: Run) -> pd.DataFrame:
    """Return the riders whose `walk`, `wait` and `ride` last from `from_min` to under `to_min`.

    The three share their bins, which are whole minutes wide.
    """
    times = rider_times(run)
    minutes = {name: times[f"{name}_s"].to_numpy() // 60 for name in TIME_LABELS}
    longest = int(max(values.max() for values in minutes.values()))
    width = longest // _MAX_BINS + 1
    starts = np.arange(0, longest + 1, width)
    counts = {
        name: np.bincount(values.astype(int) // width, minlength=len(starts))
        for name, values in minutes.items()
    }
    return pd.DataFrame({"from_min": starts, "to_min": starts + width, **counts})


def on_demand_trips(run: Run) -> pd.DataFrame:
    """Return the `riders` of on-demand vehicles from each `from_node` to each `to_node`."""
    rides = run.legs[run.legs["mode"] == "on_demand"]
    return rides.groupby(["from_node", "to_node"]).size().reset_index(name="riders")


def _merged(rides: pd.DataFrame) -> pd.DataFrame:
    """The spells in which a vehicle is never empty."""
    rides = rides.sort_values(["service_id", "start_s"])
    vehicle = rides["service_id"]
    busy_until_s = rides["end_s"].groupby(vehicle).cummax().groupby(vehicle).shift()
    spell = (~(rides["start_s"] <= busy_until_s)).cumsum()
    return rides.groupby(spell).agg({"start_s": "min", "end_s": "max"})


def _active(spells: pd.DataFrame, counts: Array, time_s: Array) -> Array:
    """The sum of `counts` over the spells that have started and not ended, at each time."""
    changes = np.zeros(len(time_s) + 1, int)
    np.add.at(changes, np.searchsorted(time_s, spells["start_s"].to_numpy(float)), counts)
    np.add.at(changes, np.searchsorted(time_s, spells["end_s"].to_numpy(float)), -counts)
    return changes[:-1].cumsum()
