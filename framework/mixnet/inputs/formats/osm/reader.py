"""From the ways of an OpenStreetMap file to streets."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import attrs
import numpy as np
import pyproj

from mixnet.errors import InputError
from mixnet.inputs import limits
from mixnet.inputs.account import Account
from mixnet.inputs.formats.osm.file import Point, Way, highways
from mixnet.inputs.formats.osm.rules import use_of
from mixnet.inputs.formats.osm.stretches import (
    Stretch,
    split_at_junctions,
    without_rings_or_twins,
)
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.streets import KMH_PER_M_S, Streets
from mixnet.model.plane import WGS84

_ELLIPSOID = pyproj.Geod(ellps="WGS84")
_CUT_OUT = "Set network.bbox to the city's west, south, east and north."


def read(path: Path, settings: NetworkSettings) -> Streets:
    """Read the streets, and the footways if the settings ask for them."""
    from mixnet.inputs.formats.osm.thinning import thinned  # networkx is slow to load

    survey = _Survey(path, settings)
    for way in highways(path):
        survey.add(way)
    survey.require_streets()
    lean = thinned(split_at_junctions(survey.stretches))
    stretches = without_rings_or_twins(lean)
    account = survey.account(stretches)
    account.mend("node_added_on_ring_or_parallel_street", len(stretches) - len(lean))
    return _streets(path, stretches, survey.points, account)


@attrs.define
class _Survey:
    """The usable parts of the ways read so far, and what became of the others."""

    path: Path
    settings: NetworkSettings
    stretches: list[Stretch] = attrs.Factory(list)
    points: dict[int, Point] = attrs.Factory(dict)
    _kept: set[int] = attrs.Factory(set)
    _dropped: dict[str, list[int]] = attrs.Factory(lambda: defaultdict(list))
    _incomplete: int = 0
    _segments: int = 0

    def add(self, way: Way) -> None:
        if reason := self._take(way):
            self._dropped[reason].append(way.id)
        limits.require_at_most(len(self.points), limits.MAX_NODES, "nodes", self.path, _CUT_OUT)
        limits.require_at_most(self._segments, limits.MAX_EDGES, "edges", self.path, _CUT_OUT)

    def require_streets(self) -> None:
        if any(not stretch.use.walk_only for stretch in self.stretches):
            return
        if "outside_bbox" in self._dropped:
            problem = "within network.bbox. Give west, south, east and north, in degrees"
        elif "missing_nodes" in self._dropped:
            problem = "whose nodes it holds. Download the ways together with their nodes"
        else:
            problem = "that vehicles may use. Get an extract that has the ways tagged 'highway'"
        raise InputError(f"{self.path} has no street {problem}.")

    def account(self, final: list[Stretch]) -> Account:
        account = Account()
        uses = {way: stretch.use for stretch in final for way in stretch.ways}
        for reason, ways in self._dropped.items():
            account.drop(reason, [f"way {way}" for way in ways])
        account.drop("dead_end_footway", [f"way {way}" for way in sorted(self._kept - set(uses))])
        account.mend("way_cut_at_missing_nodes", self._incomplete)
        if count := sum(use.speed_is_assumed for use in uses.values()):
            kmh = self.settings.drive_speed_kmh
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
        return account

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
        settings = self.settings
        use = use_of(way.tags, footways=settings.footways, unstated_kmh=settings.drive_speed_kmh)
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
        if point is None or self.settings.bbox is None:
            return point is not None
        west, south, east, north = self.settings.bbox
        return west <= point[0] <= east and south <= point[1] <= north


def _streets(
    path: Path, stretches: list[Stretch], points: dict[int, Point], account: Account
) -> Streets:
    ids = np.unique([stretch.ends for stretch in stretches])
    x, y = np.array([points[node] for node in ids.tolist()]).T
    edges = (edge for stretch in stretches for edge in _edges(stretch, points))
    tail, head, length_m, speed_kmh, road_class, bends = zip(*edges, strict=True)
    return Streets(
        files=(path,),
        ids=ids.astype(str).astype(object),
        x=x,
        y=y,
        crs=WGS84,
        from_node=np.searchsorted(ids, tail),
        to_node=np.searchsorted(ids, head),
        length_m=np.array(length_m),
        drive_s=np.array(length_m) / np.array(speed_kmh) * KMH_PER_M_S,
        road_class=np.array(road_class, object),
        bends=np.array(bends, object),
        account=account,
    )


def _edges(
    stretch: Stretch, points: dict[int, Point]
) -> Iterator[tuple[int, int, float, float, str, str]]:
    """Yield an edge per direction of driving. A footway needs one, as walkers go both ways."""
    use, (first, last) = stretch.use, stretch.ends
    shape = [points[node] for node in stretch.nodes]
    lons, lats = zip(*shape, strict=True)
    length_m = _ELLIPSOID.line_length(lons, lats)
    bends = [f"{lon} {lat}" for lon, lat in shape[1:-1]]
    if use.forward_kmh or use.walk_only:
        yield first, last, length_m, use.forward_kmh or np.nan, use.road_class, ",".join(bends)
    if use.backward_kmh:
        yield last, first, length_m, use.backward_kmh, use.road_class, ",".join(bends[::-1])
