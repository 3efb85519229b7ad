"""The bus lines: their ways on the map, and what a reader sees on choosing one."""

import numpy as np
import pandas as pd

from mixnet.model.arrays import Array
from mixnet.outputs.report.buses import bus_charts
from mixnet.outputs.report.chart import Json, chart, series
from mixnet.outputs.report.city import City
from mixnet.outputs.report.packing import pack
from mixnet.outputs.views import palette
from mixnet.outputs.views.geometry import line_ids
from mixnet.outputs.views.series import headways, load_profile, loads_by_direction
from mixnet.results.costing import bus_fleets
from mixnet.results.run import Run

_Way = dict[str, Array]


def lines_json(run: Run, city: City) -> list[Json]:
    """Return the lines, in the order of their colours."""
    periods, buses, lines = headways(run), bus_fleets(run)["buses"], []
    shapes = run.line_shapes().set_index("line_id")
    for position, line in enumerate(line_ids(run)):
        ways = loads_by_direction(run, line, city.metres)
        own = _line(ways, periods[periods["line_id"] == line], buses[line], shapes.loc[line], city)
        if run.buses is not None:
            own["buses"] = bus_charts(run, line, load_profile(run, line, city.metres))
        lines.append({"id": line, "colour": palette.line_colour(position)} | own)
    return lines


def _line(
    ways: list[_Way], periods: pd.DataFrame, buses: int, shape: pd.Series, city: City
) -> Json:
    rides = sum(way["boardings"].sum() for way in ways)
    km = sum(way["distance_m"][-1] for way in ways) / 1000
    stops = {node for way in ways for node in way["node"][_is_stop(way)]}
    facts = {
        "Fleet": _counted(buses, "bus", "buses"),
        "Bus size": _counted(periods["capacity"].max(), "place", "places"),
        "Rides": f"{rides:,}",
        "Round trip": f"{km:.1f} km",
        "Stops": f"{len(stops):,}",
        "Departures": f"{periods['departures'].sum():,}",
        "Directness": "a loop" if np.isnan(shape["directness"]) else f"{shape['directness']:.0%}",
        "Turns": f"{shape['turns']:.0f}, or {shape['turns_per_km']:.1f} per km",
        "Overlap": f"{shape['overlap']:.0%}",
    }
    return {
        "ways": [_way(way, city) for way in ways],
        "brief": [f"{rides:,}", f"{buses:,}", f"{km:.1f}"],
        "facts": facts,
        "load": _load_chart(ways),
        "periods": _period_rows(periods),
    }


def _is_stop(way: _Way) -> Array:
    return way["boardings"] + way["alightings"] > 0


def _way(way: _Way, city: City) -> Json:
    nodes, stops = way["node"], np.flatnonzero(_is_stop(way)).tolist()
    return {"arcs": pack(city.arcs(nodes[:-1], nodes[1:])), "stops": stops}


def _load_chart(ways: list[_Way]) -> Json:
    names = ["Outward", "Return"] if len(ways) > 1 else ["Loop"]
    drawn = [
        series((way["distance_m"] / 1000).round(3), way["riders"][:-1], colour, name)
        for way, name, colour in zip(ways, names, palette.LINES, strict=False)
    ]
    labels = "km from the start of each direction", "Riders on board, all departures together"
    return chart("steps", "Load profile", labels, drawn)


def _period_rows(periods: pd.DataFrame) -> list[list[str]]:
    rows = [["Period", "Headway (min)", "Departures", "Buses"]]
    for row in periods.itertuples():
        span = f"{_clock(row.start_s)}-{_clock(row.end_s)}"
        rows.append([span, f"{row.headway_min:.1f}", f"{row.departures:,}", f"{row.buses:,}"])
    return rows


def _clock(time_s: float) -> str:
    hours, minutes = divmod(round(time_s / 60), 60)
    return f"{hours:02}:{minutes:02}"


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
