"""Units, as the names and the cells of columns spell them."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

import attrs
import numpy as np
import pyarrow.compute as pc

from mixnet.inputs.tables.numbers import read_numbers
from mixnet.inputs.tables.table import Column, name_key
from mixnet.model.arrays import Array

KMH_PER_M_S = 3.6
METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "ms": 0.001}
KMH = {"km/h": 1.0, "mph": METRES["mi"] / 1000, "m/s": KMH_PER_M_S}

_SPELLINGS = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "ms": "ms millis milliseconds",
    "m": "m meter metre meters metres",
    "km": "km kilometer kilometre kilometers kilometres",
    "ft": "ft foot feet",
    "mi": "mi mile miles",
    "km/h": "kmh kph kmph kmhr",
    "mph": "mph mih",
    "m/s": "mps ms",
}
_NUMBER_AND_WORD = r"^(?P<number>.*\d)\s*(?P<word>[A-Za-z][A-Za-z/]*)\.?$"


def spellings(units: Iterable[str]) -> dict[str, str]:
    """Return the unit that each word stands for."""
    return {word: unit for unit in units for word in _SPELLINGS.get(unit, unit).split()}


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    """Return the words of a name in lower case: "maxSpeed (km/h)" has max, speed and kmh."""
    joined = re.sub(r"(?i)(?<![a-z])(km|mi|m)(?:/|[_ ]per[_ ]|_)([hs])[a-z]*", r"\1\2", name)
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", joined)
    return tuple(word.casefold() for word in re.findall(r"[^\W\d_]+|\d+", parted))


def unit_called(word: str, units: Iterable[str]) -> str | None:
    """Return which of the units a word such as "feet" stands for."""
    return spellings(units).get("".join(words_of(word)))


def unit_in(name: str, units: Iterable[str]) -> str | None:
    """Return the unit that a word of a column's name states. "min_time" states none."""
    known, words = spellings(units), words_of(name)
    telling = [word for at, word in enumerate(words) if at or len(words) == 1 or len(word) > 3]
    return next((known[word] for word in reversed(telling) if word in known), None)


def read_amounts(column: Column, units: Mapping[str, float]) -> tuple[Array, Array]:
    """Return the numbers, and the size of the unit that a cell such as "25 mph" names, or NaN."""
    values, sizes = read_numbers(column), np.full(len(column.cells), np.nan)
    if np.any(np.isnan(values) & ~column.missing()):
        parts = pc.extract_regex(column.cells, _NUMBER_AND_WORD)
        numbers, words = (
            attrs.evolve(column, cells=pc.struct_field(parts, part).fill_null(""))
            for part in ("number", "word")
        )
        known = spellings(units)
        sizes = words.each(lambda word: units.get(known.get(name_key(word), ""), np.nan))
        values = np.where(np.isnan(sizes), values, read_numbers(numbers))
    return values, sizes
