"""Demand in a table of any kind: a list of trips, or counts between places."""

from pathlib import Path

import attrs

from mixnet.inputs.any_table import open_table
from mixnet.inputs.context import DemandContext
from mixnet.inputs.formats import counts, trip_table
from mixnet.inputs.in_memory import InMemory
from mixnet.inputs.trips import Trips


def read(source: Path | InMemory, context: DemandContext) -> Trips:
    """Read a CSV, Excel or Parquet file, or a data frame."""
    settings = context.settings
    names = (*trip_table.names_sought(settings), *counts.USUAL_NAMES, settings.count_column or "")
    table = open_table(source, filter(None, names), settings.sheet)
    read_trips = counts.read if counts.recognises(table, context) else trip_table.read
    trips = read_trips(table, context)
    if isinstance(source, InMemory):
        return attrs.evolve(trips, files=tuple(p for p in trips.files if p != table.path))
    return trips
