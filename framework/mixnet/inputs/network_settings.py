"""The scenario table that says where the streets come from, and how to read them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import attrs

from mixnet.inputs.in_memory import InMemory
from mixnet.model.option import option


@attrs.frozen(kw_only=True)
class NetworkSettings:
    """The streets."""

    path: InMemory | Path | None = option(
        None, "A file, or a folder that holds the node and edge tables. Unset: a generated city."
    )
    drive_time_factor: float = option(1.0, "Multiplies every driving time.", above=0)
    walk_speed_kmh: float = option(5.0, "The speed of walking.", above=0)
    drive_speed_kmh: float | None = option(
        None, "The speed on edges with neither a time nor a speed of their own.", above=0
    )
    crs: str | None = option(
        None, "The system of the nodes' x and y, such as EPSG:32632. Unset: as the files say."
    )
    length_unit: Literal["m", "km", "ft", "mi"] | None = option(
        None, "The unit of the edges' lengths. Unset: as the files say."
    )
    time_unit: Literal["s", "min", "h"] | None = option(
        None, "The unit of the edges' driving times. Unset: as the files say."
    )
    speed_unit: Literal["km/h", "mph", "m/s"] | None = option(
        None, "The unit of the edges' speeds. Unset: as the files say."
    )
    columns: Mapping[str, str] | None = option(
        None, 'The roles of columns, such as {vmax = "speed_mph", dir = "ignore"}.'
    )
    layer: str | None = option(None, "The layer of a GeoPackage. Unset: the one with lines.")
    bbox: tuple[float, float, float, float] | None = option(
        None, "Keep what lies within west, south, east and north, in degrees."
    )
    footways: bool = option(True, "Let riders use the footways of a map or a graph.")
