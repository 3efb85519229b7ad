"""The bus routes of a GTFS feed, each with its most frequent pattern per direction."""

from collections import Counter, defaultdict
from pathlib import Path

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.designers.given.feed.calendar import days_of_services
from mixnet_plugins.designers.given.feed.files import FeedTable, read_feed_table

_BUS_TYPES = (3, 11, *range(200, 300), *range(700, 801))  # bus, trolleybus, and extended types
_BOOKED_BUS_TYPE = 715
# A call of GTFS-Flex has a window in place of a time, or an area in place of a stop.
_WINDOWS = ("start_pickup_drop_off_window", "end_pickup_drop_off_window")
_NOBODY = "1"  # as pickup_type and drop_off_type
_CLOCK = r"^(\d+):(\d\d):(\d\d)$"
NOT_A_BUS, FLEXIBLE, NO_TRIPS = "not buses", "on demand (GTFS-Flex)", "without trips"


@attrs.frozen(eq=False)
class Pattern:
    """Stops in order and the shape, if any, as rows of longitude and latitude."""

    stops: Array
    is_open: Array
    shape: Array | None


@attrs.frozen(eq=False, kw_only=True)
class FeedRoute:
    """A route with one pattern or two, and how many trips it has over all patterns."""

    name: str
    place: str
    trips: float
    patterns: list[Pattern]


@attrs.frozen
class _Variant:
    direction: str
    shape_id: str
    calls: tuple[tuple[str, bool], ...]


def read_routes(feed: Path, wanted: tuple[str, ...]) -> tuple[list[FeedRoute], Counter[str]]:
    """Return the `wanted` routes or else all, in order, and a count of why others were skipped."""
    routes = read_feed_table(feed, "routes.txt", ["route_id", "route_type"])
    routes.require(~routes.rows["route_id"].duplicated(), "route_id", "comes twice. Keep one.")
    line_of = dict(zip(routes.rows["route_id"], routes.rows.index, strict=True))
    if unknown := [name for name in wanted if name not in line_of]:
        raise mixnet.InputError(
            f"{routes.path} has no route_id {unknown[0]!r}. Check designer.routes."
        )
    buses = routes.rows["route_id"][np.isin(routes.numbers("route_type"), _BUS_TYPES)]
    optional = ("direction_id", "shape_id", "service_id")
    trips = read_feed_table(feed, "trips.txt", ["route_id", "trip_id"], optional)
    trips = trips.where("route_id", buses[buses.isin(wanted)] if wanted else buses)
    calls = _calls(feed, trips)
    is_booked = (calls.rows["stop_id"] == "") | (calls.rows[list(_WINDOWS)] != "").any(axis=1)
    booked_routes = routes.rows["route_id"][routes.numbers("route_type") == _BOOKED_BUS_TYPE]
    is_flexible = trips.rows["trip_id"].isin(calls.rows["trip_id"][is_booked].unique())
    is_flexible |= trips.rows["route_id"].isin(booked_routes)
    calls = calls.where("trip_id", trips.rows["trip_id"][~is_flexible])
    variants, stops = (
        _variants(trips, calls, _departures(feed), days_of_services(feed)),
        _stops(feed, calls),
    )
    shapes, found, skipped = _shapes(feed, trips), [], Counter[str]()
    bus_ids, flexible = set(buses), set(trips.rows["route_id"][is_flexible])
    for name in dict.fromkeys(wanted or line_of):
        if name not in variants:
            reason = FLEXIBLE if name in flexible else NO_TRIPS
            skipped[reason if name in bus_ids else NOT_A_BUS] += 1
            continue
        patterns = [_pattern(each, stops, shapes) for each in _usual(variants[name], stops)]
        place, count = f"{routes.path}, line {line_of[name]}", sum(variants[name].values())
        found.append(FeedRoute(name=name, place=place, trips=count, patterns=patterns))
    return found, skipped


def _calls(feed: Path, trips: FeedTable) -> FeedTable:
    optional = ("stop_id", "pickup_type", "drop_off_type", *_WINDOWS)
    table = read_feed_table(feed, "stop_times.txt", ["trip_id", "stop_sequence"], optional)
    return _sorted(table.where("trip_id", trips.rows["trip_id"]), "stop_sequence")


def _sorted(table: FeedTable, column: str) -> FeedTable:
    return FeedTable(table.path, table.rows.iloc[np.argsort(table.numbers(column), kind="stable")])


def _stops(feed: Path, calls: FeedTable) -> dict[str, Array]:
    table = read_feed_table(feed, "stops.txt", ["stop_id", "stop_lon", "stop_lat"])
    table = table.where("stop_id", calls.rows["stop_id"])
    is_known = calls.rows["stop_id"].isin(table.rows["stop_id"])
    calls.require(is_known, "stop_id", "is not in stops.txt. Add it there.")
    return dict(zip(table.rows["stop_id"], table.degrees("stop"), strict=True))


def _shapes(feed: Path, trips: FeedTable) -> dict[str, Array]:
    columns = ["shape_id", "shape_pt_lon", "shape_pt_lat", "shape_pt_sequence"]
    table = read_feed_table(feed, "shapes.txt", columns).where("shape_id", trips.rows["shape_id"])
    table = _sorted(table, "shape_pt_sequence")
    points, groups = table.degrees("shape_pt"), table.rows.groupby("shape_id").indices
    return {str(name): points[rows] for name, rows in groups.items() if len(rows) > 1}


def _departures(feed: Path) -> dict[str, float]:
    """Return how often each trip of frequencies.txt runs."""
    columns = ["trip_id", "start_time", "end_time", "headway_secs"]
    table = read_feed_table(feed, "frequencies.txt", columns)

    def seconds(column: str) -> Array:
        cells = table.rows[column]
        table.require(cells.str.match(_CLOCK), column, "is not a time. Write it as 08:30:00.")
        return np.asarray(cells.str.extract(_CLOCK).to_numpy(float) @ [3600, 60, 1])

    headway_s = table.numbers("headway_secs")
    table.require(headway_s > 0, "headway_secs", "must be more than 0.")
    counts = table.rows.assign(count=(seconds("end_time") - seconds("start_time")) / headway_s)
    return dict(counts.groupby("trip_id")["count"].sum())


def _variants(
    trips: FeedTable, calls: FeedTable, departures: dict[str, float], days: dict[str, int]
) -> dict[str, dict[_Variant, float]]:
    """Return, per route, how often each sequence of stops runs along each shape, on all days."""
    rows = calls.rows
    is_open = (rows["pickup_type"] != _NOBODY) | (rows["drop_off_type"] != _NOBODY)
    of_trip = defaultdict[str, list[tuple[str, bool]]](list)
    for trip, stop, may_board in zip(
        rows["trip_id"].tolist(), rows["stop_id"].tolist(), is_open.tolist(), strict=True
    ):
        of_trip[trip].append((stop, may_board))
    counts: dict[str, dict[_Variant, float]] = defaultdict(lambda: defaultdict(float))
    for route, trip, direction, shape_id, service in trips.rows.itertuples(index=False):
        if len(of_trip[trip]) > 1 and days.get(service, 1):
            variant = _Variant(direction, shape_id, tuple(of_trip[trip]))
            counts[route][variant] += departures.get(trip, 1) * days.get(service, 1)
    return counts


def _usual(counts: dict[_Variant, float], stops: dict[str, Array]) -> list[_Variant]:
    """Return the most frequent variant of each direction. Of equals, the one with most stops."""
    ranked = sorted(counts, key=lambda variant: (-counts[variant], -len(variant.calls)))

    def heading(variant: _Variant) -> Array:
        return np.asarray(stops[variant.calls[-1][0]] - stops[variant.calls[0][0]])

    is_labelled = all(variant.direction in ("0", "1") for variant in ranked)
    firsts: dict[bool, _Variant] = {}
    for variant in ranked:
        is_opposed = bool(heading(variant) @ heading(ranked[0]) < 0)
        firsts.setdefault(variant.direction == "1" if is_labelled else is_opposed, variant)
    return [firsts[is_back] for is_back in sorted(firsts)]


def _pattern(variant: _Variant, stops: dict[str, Array], shapes: dict[str, Array]) -> Pattern:
    names, is_open = zip(*variant.calls, strict=True)
    points = np.array([stops[name] for name in names])
    return Pattern(points, np.array(is_open), shapes.get(variant.shape_id))
