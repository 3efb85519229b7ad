"""A LinTim data set's demand."""

from __future__ import annotations

from typing import Any

import mixnet
from mixnet_plugins.readers.lintim.files import find, read_rows

_ROLES = {"left-stop-id": "origin_node", "right-stop-id": "destination_node", "customers": "count"}


class LintimDemandReader(mixnet.DemandReader):
    """Read OD.giv: the customers between each two stops."""

    name = "mixnet-lintim"
    formats = "LinTim's OD.giv"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.TripTable | None:
        name = source.path.name.lower()
        is_od = ".giv" in name and (name.startswith("od") or "customers" in source.start()[:500])
        path = source.path if is_od else find(source, "OD.giv")
        if path is None:
            return None
        columns, lines = read_rows(source, path, list(_ROLES))
        return mixnet.TripTable(mixnet.Table.of(path, columns, lines), columns=_ROLES)
