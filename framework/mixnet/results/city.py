"""A run's streets and trips, back from its tables."""

import math

from mixnet.model.arrays import Array
from mixnet.model.demand import Demand
from mixnet.model.network import Network
from mixnet.model.record import Record
from mixnet.results.lookup import positions
from mixnet.results.schema import TABLES


def network_of(run: Record) -> Network:
    """Return the streets, with nodes and arcs in the order of their tables."""
    return Network(
        ids=run.nodes["node"].tolist(),
        x=run.nodes["x"],
        y=run.nodes["y"],
        from_node=nodes_of(run, "arcs", "from_node"),
        to_node=nodes_of(run, "arcs", "to_node"),
        drive_s=run.arcs["drive_s"],
        walk_s=run.arcs["walk_s"].fillna(math.inf),
        crs=run.summary["inputs"]["network"].get("crs"),
    )


def demand_of(run: Record) -> Demand:
    """Return the requests."""
    return Demand(
        ids=run.requests["request_id"].tolist(),
        origin=nodes_of(run, "requests", "origin"),
        destination=nodes_of(run, "requests", "destination"),
        time_s=run.requests["time_s"],
        columns={
            name: run.requests[name].to_numpy(object)
            for name in run.requests
            if name not in TABLES["requests"]
        },
    )


def nodes_of(run: Record, table: str, column: str) -> Array:
    """Return the positions of the nodes that a column names."""
    return positions(getattr(run, table)[column], run.nodes["node"])
