"""The edges' driving times: as stated, or else from their lengths and speeds."""

import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.columns.roles import Columns, sampled_numbers
from mixnet.inputs.columns.speeds import class_speed_kmh, speed_limit_kmh
from mixnet.inputs.columns.units import KMH, KMH_PER_M_S, SECONDS, read_amounts, unit_in
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.streets import roles
from mixnet.inputs.tables.table import Column, matches, name_key
from mixnet.model.arrays import Array

_POSSIBLE_KMH = (1, 200)  # of a whole network, on average
_MATSIM_M_S = (20, 40)  # a median below is surely in m/s, and one above surely not
_POSSIBLE_MEDIAN = (3, 140)  # of speeds in any unit: from a crawl in m/s to a motorway in km/h
_USUAL_LIMITS_MPH = (25, 35, 45, 55, 65)  # limits in km/h mostly end in 0
_LIMIT_STEP = 5  # speed limits are multiples of this
_LIMIT_TOLERANCE = 0.06  # for limits that were rounded after they were turned into m/s
_DURATION = r"\d+:[0-5]\d:[0-5]\d(\.\d*)?"


def stated_times_s(
    columns: Columns,
    column: Column,
    share: Array | float,
    usual_unit: str,
    length_m: Array,
    settings: NetworkSettings,
) -> Array:
    """Return the times in seconds. If no unit is stated, the usual one must give a real speed."""
    values, sizes = read_amounts(column, SECONDS)
    if np.isnan(values).any() and (is_clock := matches(column.cells, _DURATION)).any():
        parts = [text.split(":") for text in column.texts()[is_clock]]
        values[is_clock], sizes[is_clock] = np.array(parts, float) @ [3600, 60, 1], 1
    column.refuse(~column.missing() & ~(values >= 0), "must be a number, 0 or more.")
    values, is_bare = values * share, np.isnan(sizes) & ~np.isnan(values)
    unit = column.unit_or(lambda: settings.time_unit) if is_bare.any() else "s"
    if unit is None:
        unit = usual_unit
        _require_real_speed(column, values[is_bare], length_m[is_bare], unit)
        columns.account.assume(f"Driving times are in {unit}. If not, set network.time_unit.")
    columns.use(column, roles.TIME, unit)
    return values * np.where(is_bare, SECONDS[unit], sizes)


def speeds_kmh(
    columns: Columns,
    wanted: Array,
    road_class: Array,
    units: tuple[str | None, str | None],
    settings: NetworkSettings,
) -> Array:
    """Return the `wanted` edges' own speed, or else their limit, the scenario's or the class's.

    `units` are those that the files state for speeds, and that the lengths turned out to have.
    """
    account = columns.account
    own, limit = columns.find(roles.SPEED), columns.find(roles.SPEED_LIMIT)
    if not (own or limit):
        own = columns.guess(roles.SPEED, _could_be_speeds)
    speed_kmh = np.full(len(wanted), np.nan)
    if own:
        values, sizes = read_amounts(own, KMH)
        own.refuse(wanted & ~own.missing() & ~(values >= 0), "must be a number, 0 or more.")
        unit = _unit(own, values[np.isnan(sizes)], *units, settings, account)
        columns.use(own, roles.SPEED, unit)
        speed_kmh = values * np.where(np.isnan(sizes), KMH[unit], sizes)
    if limit:
        is_osm = name_key(limit.name) == "maxspeed"  # which is in km/h by definition
        bare = np.where(matches(limit.cells, r"\d+(\.\d*)?"), limit.each(speed_limit_kmh), np.nan)
        unit = _unit(limit, bare, "km/h" if is_osm else units[0], units[1], settings, account)
        columns.use(limit, roles.SPEED_LIMIT, unit)
        limit_kmh = np.where(np.isnan(bare), limit.each(speed_limit_kmh), bare * KMH[unit])
        speed_kmh = np.where(speed_kmh > 0, speed_kmh, limit_kmh)
    lacking = wanted & ~(speed_kmh > 0)
    if lacking.any():
        speed_kmh[lacking] = settings.drive_speed_kmh or _by_class(road_class[lacking], account)
    untimed, fix = wanted & ~(speed_kmh > 0), "or set network.drive_speed_kmh."
    if blamed := columns.stated(roles.TIME) or own or limit or columns.table.find(roles.TIME.keys):
        blamed.refuse(untimed, f"gives no driving time. Fill it in, {fix}")
    elif untimed.any():
        table = columns.table
        raise table.lacks(
            f"driving time for {table.line_word} {table.line_of(int(untimed.argmax()))}",
            f"Add 'time_s' or 'speed_kmh', {fix}",
        )
    return speed_kmh


def excuse_speeds(columns: Columns, length_m: float, drive_s: float) -> None:
    """Where edges have times, do not warn of an unused limit, or of a speed that about agrees."""
    kmh = length_m / max(drive_s, 0.001) * KMH_PER_M_S
    for column in filter(roles.SPEED.resembles, columns.free()):
        values, unit = sampled_numbers(column), unit_in(column.name, KMH)
        sizes = [KMH[unit]] if unit else KMH.values()
        ratios = [np.median(values) * size / kmh for size in sizes if len(values) and kmh]
        if roles.SPEED_LIMIT.match(column.name) or any(0.5 < ratio < 2 for ratio in ratios):
            columns.excuse(column)


def _require_real_speed(column: Column, times: Array, length_m: Array, unit: str) -> None:
    known = (times > 0) & (length_m > 0)
    if not known.any():
        return
    as_seconds_kmh = length_m[known].sum() / times[known].sum() * KMH_PER_M_S
    least, most = _POSSIBLE_KMH
    fitting = [each for each, size in SECONDS.items() if least <= as_seconds_kmh / size <= most]
    if unit not in fitting:
        raise InputError(
            f"{column.place}: in {unit}, these times mean {as_seconds_kmh / SECONDS[unit]:,.4g}"
            " km/h. Set network.time_unit" + (f', probably to "{fitting[0]}".' if fitting else ".")
        )


def _could_be_speeds(column: Column) -> bool:
    values = sampled_numbers(column)
    least, most = _POSSIBLE_MEDIAN
    return roles.SPEED.resembles(column) and len(values) > 0 and least <= np.median(values) <= most


def _unit(
    column: Column,
    values: Array,
    of_files: str | None,
    of_lengths: str | None,
    settings: NetworkSettings,
    account: Account,
) -> str:
    """Return the unit of speeds that are bare numbers."""
    values = values[values > 0]
    if not len(values):
        return column.unit or "km/h"
    if unit := column.unit_or(lambda: settings.speed_unit) or of_files:
        return unit
    unit = "mph" if of_lengths in ("mi", "ft") else "km/h"
    median = np.median(values)
    is_matsims = column.name.lower() == "freespeed" and median <= _MATSIM_M_S[1]
    if _are_round_if_m_s(values) or (is_matsims and median < _MATSIM_M_S[0]):
        unit = "m/s"
    elif is_matsims:
        raise InputError(
            f"{column.place}: these speeds may be in m/s, as MATSim's are, or in {unit}."
            " Set network.speed_unit."
        )
    elif unit == "mph":
        account.warn(
            f"{column.place} is read as mph, since the lengths are in {of_lengths}."
            " Set network.speed_unit to confirm that, or to change it."
        )
    elif np.isin(values, _USUAL_LIMITS_MPH).mean() > 0.5:
        account.warn(
            f"{column.place} is read as km/h, but its values are usual limits in mph."
            " Set network.speed_unit."
        )
    account.assume(f"Speeds are in {unit}. If not, set network.speed_unit.")
    return unit


def _are_round_if_m_s(values: Array) -> bool:
    """Limits such as 13.89 are no round number until they are turned into km/h or mph."""

    def is_round(speeds: Array) -> Array:
        return np.abs(speeds - _LIMIT_STEP * np.round(speeds / _LIMIT_STEP)) < _LIMIT_TOLERANCE

    kmh = values * KMH_PER_M_S
    telling = (values % 1 > 0) & (is_round(kmh) | is_round(kmh / KMH["mph"]))
    return bool(telling.mean() > 0.5 and np.median(values) <= _MATSIM_M_S[1])


def _by_class(road_class: Array, account: Account) -> Array:
    usual = {name: class_speed_kmh(name) for name in set(road_class) if name[:1].isalpha()}
    speed_kmh = np.array([usual.get(name, np.nan) for name in road_class])
    if usual:
        account.mend("speed_from_road_class", np.isfinite(speed_kmh).sum())
        account.assume(
            "Edges with no speed have the usual one of their road class. If not, set"
            " network.drive_speed_kmh."
        )
    return speed_kmh
