"""A generated city as three plain tables, from which any format can be written."""

import attrs
import numpy as np
import pandas as pd
import pyproj

import mixnet

CRS = "EPSG:32641"
"""The UTM zone in which generated cities lie."""

_TRIP_KM = 3.0
_MODE_SHARES = {"car": 0.5, "transit": 0.1, "bike": 0.25, "walk": 0.15}


@attrs.frozen(eq=False)
class City:
    """A node's id is its position plus one, as TNTP wants it. `x` and `y` are in `CRS`."""

    nodes: pd.DataFrame
    edges: pd.DataFrame
    trips: pd.DataFrame

    @classmethod
    def generate(cls, nodes: int, requests: int, seed: int) -> "City":
        """Generate a city. Its trips get observed modes at random."""
        generator = {"nodes": nodes, "requests": requests, "trip_km": _TRIP_KM}
        found = mixnet.inspect({"generator": generator}, seed=seed)
        network, demand = found.network, found.demand
        x, y = np.round(pyproj.Proj(CRS)(network.x, network.y), 1)
        places = {"id": np.arange(1, nodes + 1), "lon": network.x, "lat": network.y, "x": x, "y": y}
        tail, head = network.from_node, network.to_node
        length_m = np.hypot(x[tail] - x[head], y[tail] - y[head]).round(1)
        edges = {
            "id": np.arange(1, len(tail) + 1),
            "tail": tail + 1,
            "head": head + 1,
            "length_m": length_m,
            "drive_s": network.drive_s,
            "speed_mps": (length_m / network.drive_s).round(2),
            "road_class": network.road_class,
        }
        rng = np.random.default_rng(seed)
        trips = {
            "id": np.arange(1, len(demand) + 1),
            "origin": demand.origin + 1,
            "destination": demand.destination + 1,
            "time_s": demand.time_s.astype(int),
            "mode": rng.choice(list(_MODE_SHARES), len(demand), p=list(_MODE_SHARES.values())),
        }
        return cls(*map(pd.DataFrame, (places, edges, trips)))

    def with_places(self, table: pd.DataFrame, *ends: str) -> pd.DataFrame:
        """Add the coordinates of the nodes in some columns, as `tail_lon` and so on."""
        for end in ends:
            table = table.join(self.nodes.set_index("id").add_prefix(f"{end}_"), on=end)
        return table


def clock(time_s: pd.Series) -> pd.Series:
    """Return seconds since midnight as 07:30:00."""
    return pd.to_datetime(time_s, unit="s").dt.strftime("%H:%M:%S")
