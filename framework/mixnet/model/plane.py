"""Coordinates as metres on a plane."""

from functools import lru_cache

import numpy as np
import pyproj

from mixnet.model.arrays import Array

WGS84 = "EPSG:4326"


@lru_cache(maxsize=16)
def transformer(source: str, target: str) -> pyproj.Transformer:
    """Return what takes x and y from one system to another. Finding it takes some 30 ms."""
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def to_metres(x: Array, y: Array, crs: str | None, like: tuple[Array, Array]) -> Array:
    """Return points given in `crs` as rows of metres, on a plane centred on the points `like`.

    Projected systems are projected anew, because their units need not be true metres: some use
    feet, and Web Mercator stretches with latitude. Degrees need no transformer to be found.
    """
    if crs is None:
        return np.column_stack([x, y])
    lon, lat = transformer(crs, WGS84).transform(np.median(like[0]), np.median(like[1]))
    plane = f"+proj=sterea +lon_0={lon} +lat_0={lat} +ellps=WGS84"
    project = pyproj.Proj(plane) if crs == WGS84 else transformer(crs, plane).transform
    return np.column_stack(project(x, y))
