"""SUMO's route files: persons, trips, vehicles and flows."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

import attrs

import mixnet

_TRAVELLERS = ("person", "personFlow", "trip", "vehicle", "flow")
_MOVES = {"personTrip": "walk", "walk": "walk", "ride": "public"}  # each with its usual mode
_FLOW_S = 86_400  # of a flow that names no end
_ROUNDING = 1e-9  # keeps a whole number of trips, but for rounding errors, from being rounded up
_SECONDS_PER_PART = (1, 60, 3600, 86_400)

_Place = dict[str, Any]


class SumoTripsReader(mixnet.DemandReader):
    """Read each journey of a route file as a trip."""

    name = "mixnet-sumo"
    formats = "SUMO's trips and routes"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.TripTable | None:
        if source.root_tag() not in ("routes", "trips"):
            return None
        trips = _Trips(source)
        for element in source.elements((*_TRAVELLERS, "route"), bare=("interval",)):
            trips.add(element)
        if not trips.records:
            raise mixnet.InputError(
                f"{source.path} has no person, trip, vehicle or flow. Check demand.path."
            )
        return trips.table()


@attrs.define
class _Trips:
    source: mixnet.Source[Any]
    records: list[dict[str, Any]] = attrs.Factory(list)
    lines: list[int] = attrs.Factory(list)
    routes: dict[str, list[str]] = attrs.Factory(dict)
    interval: Any = None

    def add(self, element: Any) -> None:
        if element.tag == "interval":
            self.interval = element
        elif element.tag == "route":
            self.routes[element.get("id")] = element.get("edges").split()
        elif element.get("line"):
            self.source.drop("public_transport", [element.get("id")])
        else:
            journeys = (
                list(_on_foot(element)) if "person" in element.tag else [self._drive(element)]
            )
            if not journeys:
                self.source.drop("stays_put", [element.get("id")])
            for name, depart_s in self._departures(element):
                for number, journey in enumerate(journeys):
                    own = {"(id)": f"{name}-{number + 1}" if number else name, "(time_s)": depart_s}
                    self.records.append(own | journey)
                    self.lines.append(element.line)

    def table(self) -> mixnet.TripTable:
        """Edges and points outrank zones, which stand beside them in what od2trips writes."""
        systems = {
            record.pop(end, None) for record in self.records for end in ("origin", "destination")
        }
        if {"XY", "LonLat"} <= systems:
            raise mixnet.InputError(
                f"{self.source.path} has both fromXY and fromLonLat. Use one of them."
            )
        table = mixnet.Table.of_records(self.source.path, self.records, self.lines)
        parts = {name.strip("()").partition("_")[2] for name in table.names} & {"link", "x", "y"}
        names = [f"({end}_{part})" for end in ("origin", "destination") for part in sorted(parts)]
        table = table.with_columns(
            {name: [""] * len(table) for name in names if name not in table.names}
        )
        if parts:
            table = table.with_columns({"(origin_zone)": None, "(destination_zone)": None})
        return mixnet.TripTable(table, crs="EPSG:4326" if "LonLat" in systems else None)

    def _drive(self, element: Any) -> dict[str, Any]:
        inner = [route.get("edges").split() for route in element.all("route")]
        edges = inner[0] if inner else self.routes.get(element.get("route"), [])
        ends = _place(element, "from", edges[:1]) | _place(element, "to", edges[-1:])
        return ends | {"(mode)": "car"}

    def _departures(self, element: Any) -> Iterator[tuple[str, float]]:
        name = element.get("id")
        if "flow" not in element.tag.lower():
            yield name, 0 if element.get("depart") == "begin" else _seconds(element.get("depart"))
            return
        outer = self.interval if element.parent_tag == "interval" else element
        begin_s = _seconds(element.get("begin") or outer.get("begin") or "0")
        end_s = _seconds(element.get("end") or outer.get("end") or str(begin_s + _FLOW_S))
        gap_s, count = _gap_s(element), _seconds(element.get("number"))
        gap_s = (end_s - begin_s) / max(count, 1) if math.isnan(gap_s) else gap_s
        count = (end_s - begin_s) / gap_s if math.isnan(count) and gap_s > 0 else count
        if not (gap_s >= 0 and 0 <= count < math.inf):
            raise mixnet.InputError(
                f"{self.source.path}, line {element.line}: the flow's size is unreadable. Give it"
                " begin, end and one of number, period, vehsPerHour and probability."
            )
        self.source.require_size(trips=len(self.records) + math.ceil(count))
        self.source.assume("The trips of a flow, a random one too, start at even gaps.")
        for number in range(math.ceil(count - _ROUNDING)):
            yield f"{name}.{number}", begin_s + number * gap_s


def _on_foot(person: Any) -> Iterator[dict[str, Any]]:
    """Moves with no stop between them are one journey. After a stop, it starts at its `until`."""
    journey: dict[str, Any] = {}
    here: _Place = {}
    later: dict[str, float] = {}
    for step in person.all(*_MOVES, "stop"):
        edges = step.get("edges").split() or [
            step.get("edge") or step.get("lane").rpartition("_")[0]
        ]
        if step.tag == "stop":
            yield from [journey] if journey else []
            journey, later = {}, {"(time_s)": _seconds(step.get("until"))}
            here = here or _place(step, "from", edges)
            continue
        journey = journey or {**(_place(step, "from", edges[:1]) or here), **later, "(mode)": ""}
        journey = {key: value for key, value in journey.items() if "destination" not in key}
        destination = _place(step, "to", edges[-1:])
        journey |= destination
        mode = "taxi" if step.get("lines") == "taxi" else step.get("modes") or _MOVES[step.tag]
        journey["(mode)"] = (
            ",".join(sorted({*journey["(mode)"].split(","), *mode.split()} - {"", "walk"}))
            or "walk"
        )
        here = {key.replace("destination", "origin"): value for key, value in destination.items()}
    yield from [journey] if journey else []


def _place(element: Any, side: str, edges: list[str]) -> _Place:
    """A trip runs from the start of its first edge to the end of its last."""
    end, part = ("origin", "start") if side == "from" else ("destination", "end")
    place: _Place = {f"({end}_zone)": zone} if (zone := element.get(f"{side}Taz")) else {}
    if edge := element.get(side) or "".join(edges):
        return place | {f"({end}_link)": f"{edge} {part}"}
    if junction := element.get(f"{side}Junction"):
        return place | {f"({end}_link)": f"{junction} junction"}
    for system in ("XY", "LonLat"):
        if point := element.get(side + system):
            x, _, y = point.partition(",")
            return place | {f"({end}_x)": x, f"({end}_y)": y.partition(",")[0], end: system}
    return place


def _gap_s(flow: Any) -> float:
    """Return the mean seconds between a flow's departures, or NaN if it states none."""
    period = flow.get("period")
    if random := re.fullmatch(r"exp\((.*)\)", period):
        per_s = _seconds(random[1])
    elif period:
        return _seconds(period)
    else:
        per_hour = flow.get("vehsPerHour") or flow.get("personsPerHour") or flow.get("perHour")
        per_s = _seconds(per_hour) / 3600 if per_hour else _seconds(flow.get("probability"))
    return math.inf if per_s == 0 else 1 / per_s


def _seconds(text: str) -> float:
    """Read 27000, 7:30:00 or 1:07:30:00. A word such as "triggered" gives NaN."""
    try:
        parts = [float(part) for part in reversed(text.split(":"))]
    except ValueError:
        return math.nan
    if len(parts) not in (1, 3, 4):
        return math.nan
    return sum(part * size for part, size in zip(parts, _SECONDS_PER_PART, strict=False))
