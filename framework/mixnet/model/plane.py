"""Coordinates as metres on a plane."""

import numpy as np
import pyproj

from mixnet.model.arrays import Array

WGS84 = "EPSG:4326"


def to_metres(x: Array, y: Array, crs: str | None, like: tuple[Array, Array]) -> Array:
    """Return points given in `crs` as rows of metres, on a plane centred on the points `like`.

    Projected systems are projected anew, because their units need not be true metres: some use
    feet, and Web Mercator stretches with latitude.
    """
    if crs is None:
        return np.column_stack([x, y])
    to_degrees = pyproj.Transformer.from_crs(crs, WGS84, always_xy=True)
    lon, lat = to_degrees.transform(np.median(like[0]), np.median(like[1]))
    plane = f"+proj=sterea +lon_0={lon} +lat_0={lat} +ellps=WGS84"
    return np.column_stack(pyproj.Transformer.from_crs(crs, plane, always_xy=True).transform(x, y))
