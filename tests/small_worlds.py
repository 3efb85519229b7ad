"""Scenarios small enough to work on paper, with the lines and the departures given."""

from itertools import pairwise

import attrs
import networkx as nx
import pandas as pd

import mixnet

EIGHT = 8 * 3600
NO_WALKING = {"limits.max_walk_min": 0, "reducer": "none", "assigner": "insertion"}


def streets(points, drives_s):
    """Two-way streets between named points in metres, with the seconds that each takes."""
    graph = nx.DiGraph()
    for name, (x, y) in points.items():
        graph.add_node(name, x=float(x), y=float(y))
    for (a, b), drive_s in drives_s.items():
        graph.add_edge(a, b, travel_time=drive_s)
        graph.add_edge(b, a, travel_time=drive_s)
    return graph


def one_street(names="abcde", block_m=500, drive_s=60):
    points = {name: (1000 + block_m * place, 1000) for place, name in enumerate(names)}
    return streets(points, dict.fromkeys(pairwise(names), drive_s))


def trips_of(rows):
    """Requests r0, r1, ... from (origin, destination, seconds after 08:00)."""
    rows = [(f"r{number}", *ends, EIGHT + s) for number, (*ends, s) in enumerate(rows)]
    return pd.DataFrame(rows, columns=["id", "origin", "destination", "time_s"])


@attrs.frozen
class Drawn(mixnet.RouteDesigner):
    """Each line is a list of node ids. It stops everywhere, or at those of `stops` on its way."""

    lines: tuple
    stops: str | None = None

    def design(self, problem):
        ids = list(problem.network.ids)

        def line(names):
            stops = self.stops and [ids.index(name) for name in names if name in self.stops]
            return mixnet.Line([ids.index(name) for name in names], stops=stops)

        return [line(names) for names in self.lines]


@attrs.frozen
class Departures(mixnet.FrequencySetter):
    """So many departures per line, in each period with riders."""

    counts: tuple

    def set_frequencies(self, problem):
        lines = zip(problem.lines, self.counts, strict=True)
        return [[count * bool(len(period.time_s)) for period in line] for line, count in lines]


def plan(network, rows, lines, departures=None, stops=None, **settings):
    """A planned run. In the settings, two underscores stand for the dot."""
    keys = {key.replace("__", "."): value for key, value in settings.items()}
    return mixnet.compose(
        network=network,
        demand=trips_of(rows),
        designer=Drawn(tuple(lines), stops),
        frequencies=departures and Departures(tuple(departures)),
        settings=NO_WALKING | keys,
    )


def legs_of(run, request):
    """A rider's legs as (mode, from, to, start, end), in seconds after 08:00."""
    legs = run.legs[run.legs["request_id"] == request]
    return [
        (leg.mode, leg.from_node, leg.to_node, leg.start_s - EIGHT, leg.end_s - EIGHT)
        for leg in legs.itertuples()
    ]
