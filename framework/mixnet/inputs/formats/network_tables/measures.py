"""Each edge's length and driving time, from whichever of length, time and speed it has."""

from collections.abc import Callable, Mapping

import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.formats.network_tables import columns
from mixnet.inputs.formats.network_tables.config import Config
from mixnet.inputs.formats.network_tables.units import Measure
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.speeds import class_speed_kmh, speed_limit_kmh
from mixnet.inputs.streets import KMH_PER_M_S
from mixnet.inputs.table import Table
from mixnet.model.arrays import Array

_KMH = {"km/h": 1.0, "mph": 1.609344, "m/s": KMH_PER_M_S}


def read_measure(table: Table, names: Mapping[str, str | None], unit: str | None = None) -> Measure:
    """Read the first of these columns. `unit` holds where the column's name states none."""
    for name, named_unit in names.items():
        if column := table.find([name]):
            values = read_numbers(column)
            column.refuse(~column.missing() & ~(values >= 0), "must be a number, 0 or more.")
            return Measure(values, named_unit or unit, f"{table.path}, column '{column.name}'")
    return Measure(np.full(len(table), np.nan), None, str(table.path))


def sketch_lengths_m(
    table: Table, stated_m: Array, stated_s: Array, speed_kmh: float | None, account: Account
) -> Array:
    """Where coordinates have no scale, a missing length comes from the time and a stated speed."""
    if not np.isnan(stated_m).all():
        return stated_m
    if speed_kmh is None or np.isnan(stated_s).all():
        raise InputError(
            f"{table.path} has no lengths, and its nodes lie on a plane of no scale, so walks have"
            " no time. Set network.drive_speed_kmh to the speed that its driving times stand for."
        )
    account.mend("length_from_time", np.sum(~np.isnan(stated_s)))
    return stated_s * speed_kmh / KMH_PER_M_S


def speeds_kmh(
    table: Table,
    wanted: Array,
    road_class: Array,
    config: Config,
    settings: NetworkSettings,
    account: Account,
) -> Array:
    """Return the `wanted` edges' own speed, or else their limit, the scenario's or the class's."""
    speed_kmh = _own_speeds_kmh(table, config, settings, account)
    if limits := table.find(columns.SPEED_LIMITS):
        speed_kmh = np.where(speed_kmh > 0, speed_kmh, each(speed_limit_kmh, limits.texts()))
    lacking = wanted & ~(speed_kmh > 0)
    if settings.drive_speed_kmh is not None:
        return np.where(lacking, settings.drive_speed_kmh, speed_kmh)
    by_class = lacking & np.isin(road_class, [c for c in set(road_class) if c[:1].isalpha()])
    if by_class.any():
        speed_kmh[by_class] = each(class_speed_kmh, road_class[by_class])
        account.mend("speed_from_road_class", by_class.sum())
        account.assume(
            "Edges with no speed have the usual one of their road class. If not, set"
            " network.drive_speed_kmh."
        )
    _refuse_untimed(table, wanted & ~(speed_kmh > 0))
    return speed_kmh


def each(function: Callable[[str], float | None], texts: Array) -> Array:
    """Return a function's value for each text, calling it once per distinct one. None is NaN."""
    values = {text: function(text) for text in set(texts)}
    return np.array([values[text] for text in texts], float)


def _own_speeds_kmh(
    table: Table, config: Config, settings: NetworkSettings, account: Account
) -> Array:
    speeds = read_measure(table, columns.SPEEDS, config.speed_unit)
    is_imperial = (settings.length_unit or config.length_unit) in ("mi", "ft")
    unit = speeds.unit or ("mph" if is_imperial else "km/h")
    if speeds.unit is None and np.any(speeds.values > 0):
        account.assume(
            f"Speeds are in {unit}. If not, name their column speed_kmh, speed_mph or speed_mps."
        )
    return speeds.values * _KMH[unit]


def _refuse_untimed(table: Table, untimed: Array) -> None:
    if column := table.find([*columns.TIMES, *columns.SPEEDS, *columns.SPEED_LIMITS]):
        column.refuse(untimed, "gives no driving time. Fill it in, or set network.drive_speed_kmh.")
    elif untimed.any():
        raise table.lacks(
            "driving times", "Add 'time_s' or 'speed_kmh', or set network.drive_speed_kmh."
        )
