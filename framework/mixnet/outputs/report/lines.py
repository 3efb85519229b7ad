"""The bus lines: their ways on the map, and what a reader sees on choosing one."""

import numpy as np
import pandas as pd

from mixnet.outputs.report.buses import bus_charts
from mixnet.outputs.report.chart import Json, chart, series
from mixnet.outputs.report.city import City
from mixnet.outputs.report.packing import pack
from mixnet.outputs.views import palette
from mixnet.outputs.views.buses import fleets
from mixnet.outputs.views.geometry import line_ids
from mixnet.outputs.views.series import headways, load_profile
from mixnet.results.run import Run


def lines_json(run: Run, city: City) -> list[Json]:
    """Return the lines, in the order of their colours."""
    periods, buses, lines = headways(run), fleets(run), []
    shapes = run.line_shapes().set_index("line_id")
    for position, line in enumerate(line_ids(run)):
        profile = load_profile(run, line, city.metres)
        lines.append(
            {"id": line, "colour": palette.line_colour(position)}
            | _line(
                profile, periods[periods["line_id"] == line], buses[line], shapes.loc[line], city
            )
            | ({} if run.buses is None else {"buses": bus_charts(run, line, profile)})
        )
    return lines


def _line(
    profile: pd.DataFrame, periods: pd.DataFrame, buses: int, shape: pd.Series, city: City
) -> Json:
    ways = [way for _, way in profile.groupby("direction")]
    rides = profile["boardings"].sum()
    km = sum(way["distance_m"].iloc[-1] for way in ways) / 1000
    facts = {
        "Fleet": _counted(buses, "bus", "buses"),
        "Bus size": _counted(periods["capacity"].max(), "place", "places"),
        "Rides": f"{rides:,}",
        "Round trip": f"{km:.1f} km",
        "Stops": f"{profile.loc[_is_stop(profile), 'node'].nunique():,}",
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


def _is_stop(profile: pd.DataFrame) -> pd.Series:
    return profile["boardings"] + profile["alightings"] > 0


def _way(way: pd.DataFrame, city: City) -> Json:
    nodes = way["node"].to_numpy()
    stops = np.flatnonzero(_is_stop(way)).tolist()
    return {"arcs": pack(city.arcs(nodes[:-1], nodes[1:])), "stops": stops}


def _load_chart(ways: list[pd.DataFrame]) -> Json:
    names = ["Outward", "Return"] if len(ways) > 1 else ["Loop"]
    drawn = [
        series((way["distance_m"] / 1000).round(3), way["riders"].iloc[:-1], colour, name)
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
