"""Lines from a GTFS feed, matched to the streets."""

import logging
from collections import Counter
from pathlib import Path

import attrs
import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.designers.given.feed.routes import FeedRoute, Pattern, read_routes
from mixnet_plugins.designers.given.listing import Listing, Way
from mixnet_plugins.designers.given.matching import between_termini, match_shape, match_stops
from mixnet_plugins.designers.given.street_map import StreetMap

_log = logging.getLogger(__name__)
_CLIPPED_M = 300.0  # less is a turn in a terminus that the map lacks
_LOOP_SHARE = 0.1  # of its length: the most that a loop's ends lie apart
_STOP_SLACK = 3  # times max_match_m: stops stand beside the shape, and between its samples


@attrs.frozen(eq=False)
class _Matched:
    way: Way
    is_clipped: bool
    is_exact: bool
    length_error: float | None


def read_feed(
    feed: Path,
    network: mixnet.Network,
    *,
    wanted: tuple[str, ...],
    busiest_first: bool,
    within_m: float,
) -> list[Listing]:
    """Return a line per bus route that lies on the streets, and say what became of each route."""
    if network.crs is None:
        raise mixnet.InputError(
            f"{feed} is in longitude and latitude, but the network does not say where on Earth it"
            " is. Set network.crs, such as EPSG:32632."
        )
    routes, skipped = read_routes(feed, wanted)
    if busiest_first:
        routes.sort(key=lambda route: -route.trips)
    streets, listings = StreetMap(network), []
    outcomes: dict[str, list[str]] = {"matched": [], "clipped": [], "unmatched": []}
    errors: list[float] = []
    for route in routes:
        found = [matched for each in route.patterns if (matched := _match(each, streets, within_m))]
        lines = _listings(route, found, streets)
        lacks_a_direction = len(found) < len(route.patterns)
        is_clipped = lacks_a_direction or any(matched.is_clipped for matched in found)
        outcome = "clipped" if is_clipped else "matched"
        outcomes[outcome if lines else "unmatched"].append(route.name)
        errors += [
            matched.length_error for matched in found if lines and matched.length_error is not None
        ]
        listings += lines
    account = _account(feed, outcomes, skipped, errors)
    if not listings:
        raise mixnet.InputError(
            f"{account} No line is left. Check that the feed is this city's, and check network.crs"
            " and designer.max_match_m."
        )
    _log.warning("%s", account)
    return listings


def _match(pattern: Pattern, streets: StreetMap, within_m: float) -> _Matched | None:
    stops = streets.from_degrees(pattern.stops)
    if pattern.shape is None:
        match = match_stops(streets, stops, within_m)
    else:
        shape = between_termini(streets.from_degrees(pattern.shape), stops, _STOP_SLACK * within_m)
        match = match_shape(streets, shape, within_m)
    if match is None:
        return None
    nodes, stops = match.nodes, stops[pattern.is_open]
    stops = stops[KDTree(match.covered).query(stops)[0] <= _STOP_SLACK * within_m]
    if len(stops) < 2 and not match.is_exact:
        return None
    is_stop = np.isin(nodes, nodes[KDTree(streets.xy[nodes]).query(stops)[1]])
    error = abs(_length_m(nodes, streets) / max(match.covered_m, 1.0) - 1)
    is_clipped = match.cut_m > _CLIPPED_M
    return _Matched(
        Way(nodes, is_stop), is_clipped, match.is_exact, None if pattern.shape is None else error
    )


def _listings(route: FeedRoute, found: list[_Matched], streets: StreetMap) -> list[Listing]:
    """A loop has no way back, so a route with one and another direction makes two lines."""
    ways = [matched.way if matched.is_exact else _closed(matched.way, streets) for matched in found]
    lines = {route.name: ways}
    if len(ways) == 2 and any(way.nodes[0] == way.nodes[-1] for way in ways):
        lines = {f"{route.name}:{direction}": [way] for direction, way in enumerate(ways)}
    return [
        Listing(name=name, place=route.place, ways=own)
        for name, own in lines.items()
        if len({node for way in own for node in way.nodes[way.is_stop]}) > 1
    ]


def _closed(way: Way, streets: StreetMap) -> Way:
    """Drive on to the start where a way all but ends there."""
    start, end = way.nodes[[0, -1]]
    limit_m = _LOOP_SHARE * _length_m(way.nodes, streets)
    _, before = dijkstra(streets.graph, indices=end, limit=limit_m, return_predecessors=True)
    rest: list[int] = []
    while before[start] >= 0:
        rest.insert(0, start)
        start = before[start]
    added = np.array(rest, int)
    return Way(np.r_[way.nodes, added], np.r_[way.is_stop, np.zeros(len(added), bool)])


def _length_m(nodes: Array, streets: StreetMap) -> float:
    return float(streets.length_m[streets.arcs_between(nodes[:-1], nodes[1:])].sum())


def _account(
    feed: Path, outcomes: dict[str, list[str]], skipped: Counter[str], errors: list[float]
) -> str:
    matched, clipped, unmatched = map(len, outcomes.values())
    parts = [
        f"Bus routes of {feed}: {matched} matched whole, {clipped} clipped to the map,"
        f" {unmatched} unmatched."
    ]
    for outcome in ("clipped", "unmatched"):
        if outcomes[outcome]:
            parts.append(f"{outcome.capitalize()}: {', '.join(outcomes[outcome])}.")
    if skipped:
        parts.append(f"Skipped: {', '.join(f'{count} {why}' for why, count in skipped.items())}.")
    if errors:
        parts.append(
            f"Matched lengths differ from the shapes' by {np.median(errors):.1%} at the median and"
            f" {max(errors):.1%} at most."
        )
    return " ".join(parts)
