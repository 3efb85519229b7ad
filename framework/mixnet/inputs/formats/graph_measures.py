"""The lengths and driving times of a graph's edges, from whatever the edges state."""

import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.formats.graph_records import Records
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.speeds import class_speed_kmh, speed_limit_kmh
from mixnet.inputs.streets import KMH_PER_M_S
from mixnet.model.arrays import Array

METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
_SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}


def _names(stems: tuple[str, ...], units: dict[str, float]) -> dict[str, str | None]:
    """Return attribute names with their units, those that state one first."""
    return {f"{stem}_{unit}": unit for stem in stems for unit in units} | dict.fromkeys(stems)


_LENGTHS = _names(("length", "distance", "dist"), METRES)
_TIMES = {"drive_s": "s"} | _names(("travel_time", "drive_time", "time", "duration"), _SECONDS)
_SPEEDS_KMH = {"speed_kph": 1.0, "speed_kmh": 1.0, "speed_mph": METRES["mi"] / 1000}

# An edge's length over its straight line, at the median: what passes, and what proves a unit.
_POSSIBLE_DETOUR, _USUAL_DETOUR = (0.5, 3.0), (0.95, 1.4)
_POSSIBLE_KMH = (1, 200)


def stated_lengths(edges: Records) -> Array:
    """Return the lengths in the source's own unit, NaN where it gives none."""
    return edges.amounts(edges.first(_LENGTHS) or "")


def measure_edges(
    edges: Records,
    straight_m: Array,
    crs: str | None,
    road_class: Array,
    footway: Array,
    settings: NetworkSettings,
    account: Account,
) -> tuple[Array, Array]:
    """Return each edge's length in metres and its driving time in seconds, NaN on a footway."""
    length_name, time_name = _attributes(edges, settings)
    lengths = edges.amounts(length_name)
    unit = settings.length_unit or _LENGTHS.get(length_name)
    unit = unit or length_unit(lengths, straight_m, crs, edges.source, account)
    walked_m = edges.amounts("walk_s") * settings.walk_speed_kmh / KMH_PER_M_S
    length_m = np.where(np.isnan(lengths), walked_m, lengths * METRES[unit])
    account.mend("length_from_coordinates", np.isnan(length_m).sum())
    length_m = np.where(np.isnan(length_m), straight_m, length_m)

    time_unit = settings.time_unit or _TIMES.get(time_name)
    drive_s = np.where(footway, np.nan, edges.amounts(time_name) * _SECONDS[time_unit or "s"])
    if time_unit is None:
        _require_seconds(drive_s, length_m, edges.source)
    untimed = np.isnan(drive_s) & ~footway
    if untimed.any():
        speed_kmh = _speeds_kmh(edges, untimed, road_class, settings, account)
        drive_s[untimed] = length_m[untimed] / speed_kmh[untimed] * KMH_PER_M_S
    return length_m, drive_s


def length_unit(
    lengths: Array, straight_m: Array, crs: str | None, source: str, account: Account
) -> str:
    """Return metres, unless the coordinates prove another unit. Refuse what stays in doubt."""
    comparable = (lengths > 0) & (straight_m > 0)
    ratio = np.median(lengths[comparable] / straight_m[comparable]) if comparable.any() else 1
    if _POSSIBLE_DETOUR[0] <= ratio <= _POSSIBLE_DETOUR[1]:
        return "m"
    for unit, metres in METRES.items():
        if crs and _USUAL_DETOUR[0] <= ratio * metres <= _USUAL_DETOUR[1]:
            account.assume(f"Lengths are in {unit}, as the coordinates show (network.length_unit).")
            return unit
    raise InputError(
        f"{source}: as metres, edges are {ratio:.2g} times as long as the straight line between"
        " their nodes. Set network.length_unit, or network.crs if the coordinates are misread."
    )


def _attributes(edges: Records, settings: NetworkSettings) -> tuple[str, str]:
    """Return the names of length and time. A lone `weight` is the one whose unit is set."""
    length, time = edges.first(_LENGTHS), edges.first(_TIMES)
    if length or time or "weight" not in edges.columns:
        return length or "", time or ""
    if bool(settings.length_unit) == bool(settings.time_unit):
        raise InputError(
            f"{edges.source}: the edges' 'weight' may be a length or a time. Set either"
            " network.length_unit or network.time_unit."
        )
    return ("weight", "") if settings.length_unit else ("", "weight")


def _require_seconds(drive_s: Array, length_m: Array, source: str) -> None:
    timed = (drive_s > 0) & (length_m > 0)
    if timed.any():
        speed_kmh = length_m[timed].sum() / drive_s[timed].sum() * KMH_PER_M_S
        if not _POSSIBLE_KMH[0] <= speed_kmh <= _POSSIBLE_KMH[1]:
            raise InputError(
                f"{source}: as seconds, the edges' times mean {speed_kmh:,.1f} km/h."
                " Set network.time_unit."
            )


def _speeds_kmh(
    edges: Records, wanted: Array, road_class: Array, settings: NetworkSettings, account: Account
) -> Array:
    """Take an edge's own speed, else its limit, else the scenario's speed, else its class's."""
    name = edges.first(_SPEEDS_KMH) or ""
    limit_name = edges.first(("maxspeed", "speed_limit")) or ""
    limit_kmh = {text: speed_limit_kmh(text) for text in set(edges.texts(limit_name)) - {""}}
    class_kmh = {text: class_speed_kmh(text) for text in set(road_class) - {""}}
    sources = {
        "time_from_speed": edges.amounts(name) * _SPEEDS_KMH.get(name, 1),
        "time_from_speed_limit": [limit_kmh.get(text, np.nan) for text in edges.texts(limit_name)],
        "time_from_stated_speed": np.full(len(edges), settings.drive_speed_kmh or np.nan),
        "time_from_road_class": [class_kmh.get(text, np.nan) for text in road_class],
    }
    speed_kmh = np.full(len(edges), np.nan)
    for reason, values in sources.items():
        fills = wanted & np.isnan(speed_kmh) & (np.asarray(values) > 0)
        speed_kmh[fills] = np.asarray(values)[fills]
        account.mend(reason, fills.sum())
    edges.refuse(
        wanted & np.isnan(speed_kmh),
        "the edge has no driving time. Give it 'travel_time' in seconds or 'speed_kph', or set"
        " network.drive_speed_kmh.",
    )
    if "time_from_road_class" in account.mended:
        account.assume(
            "Edges without a speed limit take the usual speed of their class."
            " Set network.drive_speed_kmh to give them another."
        )
    return speed_kmh
