"""What small files beside the tables declare: the config.csv of GMNS and FleetPy's crs.info."""

from pathlib import Path

import attrs

from mixnet.errors import InputError
from mixnet.inputs.crs import checked_crs
from mixnet.inputs.delimited import read_table
from mixnet.inputs.formats.network_tables.columns import UNITS
from mixnet.inputs.formats.network_tables.find import beside, start_of
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.table import Table, name_key
from mixnet.inputs.text import read_text

_GMNS_NAMES = ("dataset_name", "long_length", "speed", "crs")


@attrs.frozen(kw_only=True)
class Config:
    """The system and the units that `files` or the scenario declare. None leaves one open."""

    files: tuple[Path, ...] = ()
    crs: str | None = None
    length_unit: str | None = None
    speed_unit: str | None = None


def read_config(table: Path, settings: NetworkSettings) -> Config:
    """Read what lies beside a table. What the scenario settles is not read."""
    config = Config(crs=settings.crs and checked_crs(settings.crs, "network.crs"))
    path = beside(table, "config.csv")
    if path and any(name in start_of(path).lower() for name in _GMNS_NAMES):
        config = _with_gmns(config, read_table(path, _GMNS_NAMES, may_be_empty=True), settings)
    if config.crs is None and (path := beside(table, "crs.info")):
        crs = checked_crs(read_text(path), str(path))
        config = attrs.evolve(config, crs=crs, files=(*config.files, path))
    return config


def unit_called(word: str, *units: str) -> str | None:
    """Return which of the units a word such as "feet" stands for."""
    return next((unit for unit in units if name_key(word) in UNITS[unit]), None)


def _with_gmns(config: Config, table: Table, settings: NetworkSettings) -> Config:
    crs = _cell(table, "crs")
    return Config(
        files=(table.path,),
        crs=config.crs or (checked_crs(crs, str(table.path)) if crs else None),
        length_unit=settings.length_unit or _unit(table, "long_length", "m", "km", "ft", "mi"),
        speed_unit=_unit(table, "speed", "km/h", "mph", "m/s"),
    )


def _unit(table: Table, name: str, *units: str) -> str | None:
    word = _cell(table, name)
    unit = unit_called(word, *units)
    if word and unit is None:
        raise InputError(
            f"{table.path}, column '{name}': {word[:60]!r} is not a known unit."
            f" Write one of: {', '.join(units)}."
        )
    return unit


def _cell(table: Table, name: str) -> str:
    column = table.find([name])
    return "" if column is None or column.missing()[:1].all() else str(column.labels()[0])
