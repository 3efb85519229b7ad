"""The streets and ferries of an OpenStreetMap file, and its turn restrictions."""

from __future__ import annotations

import mmap
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import attrs

import mixnet

Point = tuple[float, float]

_XML_ROOT = re.compile(r"<osm[\s>]")
_FERRIES = ("ferry", "shuttle_train")
_DISTRICTS = ("suburb", "quarter", "neighbourhood", "town", "village")
_MAX_BYTES_INDEXED_IN_MEMORY = 200_000_000


@attrs.frozen
class Way:
    """A way as the file has it. A point is longitude and latitude, or None if the file lacks it."""

    id: int
    tags: dict[str, str]
    nodes: list[int]
    points: list[Point | None]
    deleted: bool


@attrs.frozen
class Relation:
    """A turn restriction. `members` has their ids by role and kind, such as ("via", "n")."""

    id: int
    tags: dict[str, str]
    members: dict[tuple[str, str], list[int]]


def is_osm(source: mixnet.Source[Any]) -> bool:
    """Return whether a file starts as OpenStreetMap PBF or XML does."""
    return _is_pbf(source.head()) or _XML_ROOT.search(source.start()) is not None


def ways_and_restrictions(
    source: mixnet.Source[Any], barriers: dict[int, dict[str, str]]
) -> Iterator[Way | Relation]:
    """Yield them one by one, and fill in the tags of the nodes that are `barriers`.

    The source is told the names of the districts. Osmium refuses XML that declares entities.
    """
    import osmium

    head = source.head()
    with source.unpacked() as plain:
        file = _osmium_file(plain.resolve(), "pbf" if _is_pbf(head) else "osm")
        # The index on disk is a nameless temporary file, which Windows may refuse to make.
        in_memory = plain.stat().st_size <= _MAX_BYTES_INDEXED_IN_MEMORY or os.name == "nt"
        index = "flex_mem" if in_memory else "sparse_file_array"
        try:
            from_josm = not _is_pbf(head) and "JOSM" in source.start()
            deleted = _deleted_in_josm(source) if from_josm else set()
            yield from _ways(file, index, deleted, barriers, source)
        except (RuntimeError, ValueError, SyntaxError, osmium.InvalidLocationError) as error:
            raise mixnet.InputError(
                f"{source.path} is damaged, cut short or not plain OpenStreetMap data ({error})."
                " Get it again."
            ) from None


def _osmium_file(path: Path, format: str) -> Any:
    """Osmium would take some relative names for an address, so the path is absolute.

    On Windows it cannot open a name with letters outside ASCII, so such a file is mapped to memory.
    """
    import osmium

    if str(path).isascii():
        return osmium.io.File(str(path), format)
    with path.open("rb") as file:
        return osmium.io.FileBuffer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), format)


def _is_pbf(head: bytes) -> bool:
    return head[4:15] == b"\n\tOSMHeader"


def _ways(
    file: Any,
    index: str,
    deleted: set[tuple[str, int]],
    barriers: dict[int, dict[str, str]],
    source: mixnet.Source[Any],
) -> Iterator[Way | Relation]:
    import osmium

    ways = osmium.FileProcessor(file, osmium.osm.WAY | osmium.osm.RELATION)
    is_way_wanted = osmium.filter.KeyFilter("highway", "route")
    is_way_wanted.enable_for(osmium.osm.WAY)
    ways.with_filter(is_way_wanted)
    # A file without nodes has the places in its ways, as Overpass's "out geom" writes them.
    if any(True for _ in osmium.FileProcessor(file, osmium.osm.NODE)):
        locator = osmium.NodeLocationsForWays(osmium.index.create_map(index))
        locator.ignore_errors()
        nodes: Any = osmium.FileProcessor(file, osmium.osm.NODE)  # first, in case they come last
        nodes.with_filter(locator).with_filter(osmium.filter.KeyFilter("barrier", "place"))
        for node in nodes:
            tags = _tags(node)
            if "barrier" in tags:
                barriers[node.id] = tags
            if tags.get("place") in _DISTRICTS and tags.get("name") and node.location.valid():
                source.name_district(tags["name"], node.lon, node.lat)
        ways.with_filter(locator)
    new_points = cache(lambda: _new_points(file))
    item: Any
    for item in ways:
        if item.is_relation():
            is_gone = item.deleted or ("relation", item.id) in deleted
            if item.tags.get("type", "").startswith("restriction") and not is_gone:
                yield _relation(item)
        elif "highway" in (tags := _tags(item)) or tags["route"] in _FERRIES:
            nodes_of_way = list(item.nodes)
            yield Way(
                item.id,
                tags,
                [node.ref for node in nodes_of_way],
                [_point(node, new_points) for node in nodes_of_way],
                item.deleted or ("way", item.id) in deleted,
            )


def _tags(item: Any) -> dict[str, str]:
    """Stop at the last tag. Osmium ends a loop with a C++ exception, which costs more than it."""
    return dict(islice(item.tags, len(item.tags)))


def _relation(relation: Any) -> Relation:
    members = defaultdict(list)
    for member in relation.members:
        members[member.role, member.type].append(member.ref)
    return Relation(relation.id, _tags(relation), members)


def _point(node: Any, new_points: Callable[[], dict[int, Point]]) -> Point | None:
    if (location := node.location).valid():
        return location.lon, location.lat
    return new_points().get(node.ref) if node.ref < 0 else None


def _new_points(file: Any) -> dict[int, Point]:
    """Editors give new nodes negative ids, which osmium's index does not hold."""
    import osmium

    nodes: Any = osmium.FileProcessor(file, osmium.osm.NODE)
    return {
        node.id: (node.lon, node.lat) for node in nodes if node.id < 0 and node.location.valid()
    }


def _deleted_in_josm(source: mixnet.Source[Any]) -> set[tuple[str, int]]:
    """JOSM keeps what is deleted in the file, with a mark that osmium does not read."""
    items = source.elements(whole=(), bare=("way", "relation"))
    return {
        (item.tag, int(item.get("id") or 0)) for item in items if item.get("action") == "delete"
    }
