"""The scenario tables that say where the streets and the trips come from."""

from pathlib import Path

import attrs

from mixnet.model.option import option


@attrs.frozen(kw_only=True)
class NetworkSettings:
    """The streets."""

    path: Path | None = option(
        None, "A file, or a folder that holds the node and edge tables. Unset: a generated city."
    )
    drive_time_factor: float = option(1.0, "Multiplies every driving time.", above=0)
    walk_speed_kmh: float = option(5.0, "The speed of walking.", above=0)
    crs: str | None = option(
        None, "The system of the nodes' x and y, such as EPSG:32632. Unset: as the files say."
    )
    drive_speed_kmh: float | None = option(None, "The speed on edges that have no time.", above=0)


@attrs.frozen(kw_only=True)
class DemandSettings:
    """The trips."""

    path: Path | None = option(None, "A table of trips, by node or by coordinates.")
    max_snap_m: float = option(
        250.0, "Trips that start or end farther from a drivable node are dropped.", at_least=0
    )
