"""Demand in a table of any kind."""

from __future__ import annotations

from typing import Any

import mixnet


class TripTableReader(mixnet.DemandReader):
    """Read a list of trips, or counts between places. Any file that is left is taken for one."""

    name = "mixnet-tables"
    formats = "tables in CSV, Excel or Parquet"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.TripTable | None:
        if source.path.is_dir():
            names = ", ".join(file.name for file in source.files_in(source.path)[:10])
            raise mixnet.InputError(
                f"{source.path} is a folder, or holds several files ({names}). Name the table."
            )
        table = source.table(expected="trips")
        return mixnet.TripTable(table, crs=table.crs)
