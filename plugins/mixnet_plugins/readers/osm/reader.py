"""From the ways of an OpenStreetMap file to streets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import attrs
import numpy as np

import mixnet
from mixnet_plugins.readers.osm.barriers import cut_at_barriers
from mixnet_plugins.readers.osm.file import Point, Way, highways, is_osm
from mixnet_plugins.readers.osm.rules import Use, use_of
from mixnet_plugins.readers.osm.stretches import Stretch, split_at_junctions, without_rings_or_twins
from mixnet_plugins.readers.osm.thinning import joined, without_dead_ends

_EDGE_COLUMNS = (
    "(from)",
    "(to)",
    "(length_m)",
    "(time_s)",
    "(uses)",
    "(foot)",
    "(class)",
    "(bends)",
)
# Without these tags, which bear on no rule, most ways are tagged like many others.
_NAMING_TAGS = ("name", "alt_name", "old_name", "ref", "tiger:", "wiki", "addr:", "note", "postal")
_KMH_PER_M_S = 3.6


class OsmReader(mixnet.NetworkReader):
    """Read the streets, and the footways if the scenario asks for them."""

    name = "mixnet-osm"
    formats = "OpenStreetMap (PBF or XML)"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.StreetTables | None:
        if not is_osm(source):
            return None
        settings = source.settings
        survey = _Survey(source, settings.bbox, settings.footways, settings.drive_speed_kmh)
        barriers: dict[int, dict[str, str]] = {}
        for way in highways(source, barriers):
            survey.add(way)
        survey.stretches = cut_at_barriers(survey.stretches, barriers, source)
        survey.require_streets()
        lean = joined(without_dead_ends(split_at_junctions(survey.stretches)))
        stretches = list(without_rings_or_twins(lean))
        survey.account_for(stretches)
        source.mend("node_added_on_ring_or_parallel_street", len(stretches) - len(lean))
        return _tables(source, stretches, survey.points)


@attrs.define
class _Survey:
    """The usable parts of the ways read so far, and what became of the others."""

    source: mixnet.Source[Any]
    bbox: tuple[float, float, float, float] | None
    footways: bool
    unstated_kmh: float | None
    stretches: list[Stretch] = attrs.Factory(list)
    points: dict[int, Point] = attrs.Factory(dict)
    _kept: set[int] = attrs.Factory(set)
    _dropped: dict[str, list[int]] = attrs.Factory(lambda: defaultdict(list))
    _uses: dict[tuple[tuple[str, str], ...], Use | str] = attrs.Factory(dict)
    _incomplete: int = 0
    _segments: int = 0

    def add(self, way: Way) -> None:
        if reason := self._take(way):
            self._dropped[reason].append(way.id)
        self.source.require_size(nodes=len(self.points), edges=self._segments)

    def require_streets(self) -> None:
        if any(not stretch.use.walk_only for stretch in self.stretches):
            return
        if "outside_bbox" in self._dropped:
            problem = "within network.bbox. Give west, south, east and north, in degrees"
        elif "missing_nodes" in self._dropped:
            problem = "whose nodes it holds. Download the ways together with their nodes"
        else:
            problem = "that vehicles may use. Get an extract that has the ways tagged 'highway'"
        raise mixnet.InputError(f"{self.source.path} has no street {problem}.")

    def account_for(self, final: list[Stretch]) -> None:
        account = self.source
        uses = {way: stretch.use for stretch in final for way in stretch.ways}
        for reason, ways in self._dropped.items():
            account.drop(reason, [f"way {way}" for way in ways])
        account.drop("dead_end_footway", [f"way {way}" for way in sorted(self._kept - set(uses))])
        account.mend("way_cut_at_missing_nodes", self._incomplete)
        if count := sum(use.speed_is_assumed for use in uses.values()):
            kmh = self.unstated_kmh
            speed = f"{kmh:g} km/h" if kmh else "the usual speed of their class"
            account.mend("missing_speed", count)
            account.assume(
                f"Ways without a speed limit are driven at {speed} (network.drive_speed_kmh)."
            )
        account.assume(
            "Vehicles drive at the speed limit, with no delays (network.drive_time_factor)."
        )
        if count := sum(use.needs_bus_exception for use in uses.values()):
            account.assume(
                f"On-demand vehicles share the buses' exceptions, on {count:,} of the ways."
            )

    def _take(self, way: Way) -> str | None:
        """Keep what is usable of a way, or return the reason why nothing is."""
        if way.deleted or way.id in self._kept:
            return "deleted" if way.deleted else "repeated_way"
        is_incomplete = None in way.points
        runs = list(self._runs(way))
        if not runs:
            if any(point and not self._is_inside(point) for point in way.points):
                return "outside_bbox"
            return "missing_nodes" if is_incomplete else "single_node"
        tags = tuple(tag for tag in way.tags.items() if not tag[0].startswith(_NAMING_TAGS))
        if tags not in self._uses:
            self._uses[tags] = use_of(
                dict(tags), footways=self.footways, unstated_kmh=self.unstated_kmh
            )
        use = self._uses[tags]
        if isinstance(use, str):
            return use
        for run in runs:
            self.points.update(run)
            self.stretches.append(Stretch((way.id,), use, [node for node, _ in run]))
            self._segments += len(run) - 1
        self._kept.add(way.id)
        self._incomplete += is_incomplete
        return None

    def _runs(self, way: Way) -> Iterator[list[tuple[int, Point]]]:
        """Yield the parts that are in the file and in the box. No gap is bridged by a guess."""
        visits = (visit for visit, _ in groupby(zip(way.nodes, way.points, strict=True)))
        for is_inside, group in groupby(visits, lambda visit: self._is_inside(visit[1])):
            if is_inside and len(run := [(node, point) for node, point in group if point]) > 1:
                yield run

    def _is_inside(self, point: Point | None) -> bool:
        if point is None or self.bbox is None:
            return point is not None
        west, south, east, north = self.bbox
        return west <= point[0] <= east and south <= point[1] <= north


def _tables(
    source: mixnet.Source[Any], stretches: list[Stretch], points: dict[int, Point]
) -> mixnet.StreetTables:
    import pyproj

    ids, ellipsoid = np.unique([stretch.ends for stretch in stretches]), pyproj.Geod(ellps="WGS84")
    x, y = np.array([points[node] for node in ids.tolist()]).T
    edges = zip(
        *(edge for stretch in stretches for edge in _edges(stretch, points, ellipsoid)), strict=True
    )
    columns = {
        name: cells if isinstance(cells[0], str) else np.array(cells)
        for name, cells in zip(_EDGE_COLUMNS, edges, strict=True)
    }
    return mixnet.StreetTables(
        nodes=mixnet.Table.of(source.path, {"(id)": ids, "(x)": x, "(y)": y}, ids, "node"),
        edges=mixnet.Table.of(source.path, columns, columns["(from)"], "the street from node"),
        crs="EPSG:4326",
    )


def _edges(stretch: Stretch, points: dict[int, Point], ellipsoid: Any) -> Iterator[tuple[Any, ...]]:
    """Yield an edge per direction of driving. A footway needs one, as walkers go both ways."""
    use, (first, last) = stretch.use, stretch.ends
    shape = [points[node] for node in stretch.nodes]
    length_m = ellipsoid.line_length(*zip(*shape, strict=True))
    bends = [f"{lon} {lat}" for lon, lat in shape[1:-1]]
    access = (
        "walk" if use.walk_only else "auto",
        "no" if use.bars_walkers else "yes",
        use.road_class,
    )
    if use.forward_kmh or use.walk_only:
        drive_s = length_m / (use.forward_kmh or np.nan) * _KMH_PER_M_S
        yield first, last, length_m, drive_s, *access, ",".join(bends)
    if use.backward_kmh:
        drive_s = length_m / use.backward_kmh * _KMH_PER_M_S
        yield last, first, length_m, drive_s, *access, ",".join(bends[::-1])
