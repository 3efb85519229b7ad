"""Generated bus lines, as a table and as a GTFS feed."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from benchmarks.features.city import City, clock

_DEPARTURES_S = range(6 * 3600, 11 * 3600, 600)
_STOP_S, _NODES_PER_STOP = 20, 2

Way = pd.DataFrame
"""One direction of a line: its `node`s, each with the `drive_s` from the first."""


def along_trips(city: City, count: int) -> list[tuple[Way, Way]]:
    """Return lines out and back, each on the quickest path of one of the longer trips."""
    streets = nx.from_pandas_edgelist(city.edges, "tail", "head", "drive_s", nx.DiGraph)
    trips = city.with_places(city.trips, "origin", "destination")
    length_m = np.hypot(trips.origin_x - trips.destination_x, trips.origin_y - trips.destination_y)
    longer = trips[length_m > length_m.median()].drop_duplicates(["origin", "destination"])

    def way(start: int, end: int) -> Way:
        nodes = nx.shortest_path(streets, start, end, weight="drive_s")
        hops_s = [streets.edges[arc]["drive_s"] for arc in nx.utils.pairwise(nodes)]
        return pd.DataFrame({"node": nodes, "drive_s": np.cumsum([0, *hops_s])})

    ends = longer[["origin", "destination"]].head(count).itertuples(index=False)
    return [(way(start, end), way(end, start)) for start, end in ends]


def write_table(lines: list[tuple[Way, Way]], file: Path) -> None:
    """Write the table that the designer `given` reads."""
    ways = (out[["node"]].assign(line_id=number) for number, (out, _) in enumerate(lines))
    pd.concat(ways).to_csv(file, index=False)


def write_gtfs(city: City, lines: list[tuple[Way, Way]], folder: Path) -> None:
    """Write a feed in which every line runs all morning."""
    calls = pd.concat(
        _calls(way).assign(route_id=number, direction_id=direction)
        for number, ways in enumerate(lines)
        for direction, way in enumerate(ways)
    ).merge(pd.DataFrame({"start_s": _DEPARTURES_S}), how="cross")
    calls["trip_id"] = calls.groupby(["route_id", "direction_id", "start_s"]).ngroup()
    calls["arrival_time"] = calls["departure_time"] = clock(calls.start_s + calls.after_s)
    stops = city.nodes[city.nodes["id"].isin(calls.stop_id)]
    columns = ["trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time"]
    tables = {
        "routes": pd.DataFrame({"route_id": range(len(lines)), "route_type": 3}),
        "trips": calls[["route_id", "trip_id", "direction_id"]].drop_duplicates(),
        "stops": stops[["id", "lon", "lat"]].add_prefix("stop_"),
        "stop_times": calls[columns].sort_values(columns[:2]),
    }
    folder.mkdir()
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.txt", index=False)


def _calls(way: Way) -> pd.DataFrame:
    stops = way.iloc[[*range(0, len(way) - 1, _NODES_PER_STOP), -1]]
    sequence = np.arange(len(stops))
    after_s = (stops.drive_s + _STOP_S * sequence).round()
    return pd.DataFrame({"stop_id": stops.node, "stop_sequence": sequence, "after_s": after_s})
