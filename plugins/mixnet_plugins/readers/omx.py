"""Open Matrix files: square matrices in HDF5, with lookups that name their zones."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

import mixnet
from mixnet.kernels import Array

_HDF5 = b"\x89HDF\r\n\x1a\n"
_ROWS_AT_ONCE = 256
_SKIM = re.compile(r"(?i)time|dist|cost|skim|toll|fare|length")


class OmxReader(mixnet.DemandReader):
    """Read one matrix of an OMX file as counts between zones."""

    name = "mixnet-omx"
    formats = "OMX"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.TripTable | None:
        if not source.head().startswith(_HDF5):
            return None
        h5py = source.library("h5py", "omx")
        try:
            with source.unpacked() as path, h5py.File(path, "r") as file:
                name, matrix = _matrix(_arrays(file, "data", h5py, dimensions=2), source)
                zones = _zones(_arrays(file, "lookup", h5py, dimensions=1), len(matrix), source)
                origin, destination, trips = _cells(matrix, source)
        except (OSError, KeyError, RuntimeError) as error:
            raise mixnet.InputError(
                f"{source.path} is damaged, or packed otherwise than with zlib ({error})."
                " Export it again."
            ) from None
        if not len(trips):
            raise mixnet.InputError(f"{source.path}: '{name}' counts no trip. Check demand.sheet.")
        if _SKIM.search(name) and not source.settings.sheet:
            source.warn(f"{source.path.name}: '{name}' is read as trips, but is named like a skim.")
        columns = {
            "(origin_zone)": zones[origin],
            "(destination_zone)": zones[destination],
            name: trips,
        }
        table = mixnet.Table.of(source.path, columns, origin + 1, "row")
        return mixnet.TripTable(table, columns={name: "count"}, zones_may_be_nodes=True)


def _arrays(file: Any, group: str, h5py: Any, dimensions: int) -> dict[str, Any]:
    """Links and external storage could lead to any other file, so they are not followed."""

    def is_own(parent: Any, name: str) -> bool:
        return isinstance(parent.get(name, getlink=True), h5py.HardLink)

    if not (is_own(file, group) and isinstance(file[group], h5py.Group)):
        return {}
    items = {name: file[group][name] for name in file[group] if is_own(file[group], name)}
    return {
        name: item
        for name, item in items.items()
        if isinstance(item, h5py.Dataset) and item.ndim == dimensions
        if not (item.external or item.is_virtual)
    }


def _matrix(matrices: Mapping[str, Any], source: mixnet.Source[Any]) -> tuple[str, Any]:
    if not matrices:
        raise mixnet.InputError(f"{source.path} has no matrix under /data. Save it as OMX.")
    wanted = source.settings.sheet or source.settings.count_column
    name = _one_of(list(matrices), wanted, "matrices", "demand.sheet", source)
    matrix = matrices[name]
    if matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "iuf":
        raise mixnet.InputError(
            f"{source.path}: '{name}' is no square of numbers. Give each zone a row and a column."
        )
    source.require_size(nodes=len(matrix))
    return name, matrix


def _zones(lookups: Mapping[str, Any], count: int, source: mixnet.Source[Any]) -> Array:
    """A lookup that repeats a value groups the zones, and does not name them."""
    values = {name: _texts(each[:], source) for name, each in lookups.items() if len(each) == count}
    own = {tuple(ids): name for name, ids in values.items() if len(set(ids)) == count}
    wanted = source.settings.zone_column if values else None
    # The key may be meant for the file of demand.zones.
    wanted = wanted if wanted in values or not source.settings.zones else None
    if not (own or wanted):
        source.assume("The matrix names no zones, so they are numbered from 1.")
        return np.arange(1, count + 1)
    names = list(values if wanted else own.values())
    name = _one_of(names, wanted, "lookups of zones", "demand.zone_column", source)
    source.assume(f"The zones are those of the lookup '{name}' (demand.zone_column).")
    return values[name]


def _texts(values: Array, source: mixnet.Source[Any]) -> Array:
    """The names are decoded together, since one alone says too little about its encoding."""
    names = (
        value if isinstance(value, bytes) else str(value).encode() for value in values.tolist()
    )
    texts = source.decode(b"\n".join(name.replace(b"\n", b" ") for name in names)).split("\n")
    return np.array([text.strip().removesuffix(".0") for text in texts], object)


def _one_of(
    names: list[str], wanted: str | None, kind: str, key: str, source: mixnet.Source[Any]
) -> str:
    fitting = [name for name in names if not wanted or name.casefold() == wanted.casefold()]
    if len(fitting) != 1:
        problem = f"no '{wanted}' among its {kind}" if wanted else f"several {kind}"
        raise mixnet.InputError(
            f"{source.path} has {problem}. Set {key} to one of: {', '.join(names)}."
        )
    return fitting[0]


def _cells(matrix: Any, source: mixnet.Source[Any]) -> list[Array]:
    """Return the rows, the columns and the values of the cells that are neither 0 nor missing."""
    parts, found, missing = [], 0, matrix.attrs.get("NA", np.nan)
    for first in range(0, len(matrix), _ROWS_AT_ONCE):
        block = matrix[first : first + _ROWS_AT_ONCE].astype(float)
        is_missing = np.isnan(block) | (block == missing)
        source.mend("empty_count", is_missing.sum())
        row, column = np.nonzero((block != 0) & ~is_missing)
        parts.append((row + first, column, block[row, column]))
        source.require_size(trips=(found := found + len(row)))
    return [np.concatenate(part) for part in zip(*parts, strict=True)] or [np.zeros(0, int)] * 3
