"""Finding ids again after a spreadsheet or a keyboard has changed their spelling.

An id may lose its leading zeros, be typed in full-width digits, or be saved as 1.2E+05. The last
may also have lost digits, and is taken for 120000 only if it can stand for no other id.
"""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from decimal import Decimal
from typing import NamedTuple

import attrs
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.inputs.tables.table import EXACT_BELOW, Column, matches
from mixnet.model.arrays import Array

_EXPONENT_FORM = r"(\d(?:[.,]\d+)?)([eE])\+(\d{1,2})"

_USUAL_DIGITS = 6
"""Programs that write a small e round to at least so many digits. R's 1e+05 is exact."""


class _Saved(NamedTuple):
    """A whole number in exponent form. The id that was saved is within `doubt` of it."""

    number: int
    doubt: int


def find_ids(column: Column, ids: Array, *, either_way: bool) -> tuple[Array, int]:
    """Return each cell's position among `ids` or -1, and how many were found without their zeros.

    7 finds 007 if it can mean no other. `either_way`, 007 finds 7 too.
    """
    found = column.positions_in(ids)
    if not len(found) or found.min() >= 0:
        return found, 0
    known = pa.array(ids, pa.string())
    cells, known = _respelled(column.cells, known), _respelled(known, column.cells)
    found = np.where(found < 0, _only_match(attrs.evolve(column, cells=cells), known), found)
    cells = _without_zeros(cells) if either_way else cells
    again = _only_match(attrs.evolve(column, cells=cells), _without_zeros(known))
    return np.where(found < 0, again, found), int(np.sum((found < 0) & (again >= 0)))


def refuse_rounded_ids(column: Column, rows: Array) -> None:
    """Refuse those of the rows whose id was stored as a float, too short for its digits."""
    rounded = [text for text, saved in _in_exponent_form(column.cells).items() if saved.doubt]
    column.refuse(
        rows & np.asarray(pc.is_in(column.cells, pa.array(rounded, pa.string()))),
        "is an id that has lost its last digits by being stored as a number. Store ids as text.",
    )


def stay_in_doubt(column: Column, others: Column) -> Array:
    """Return, per cell, whether it is in exponent form and may stand for another of the others."""
    return matches(_respelled(column.cells, others.cells), _EXPONENT_FORM)


def _only_match(column: Column, ids: pa.Array) -> Array:
    """Return each cell's position among `ids`, or -1 if it is there never or more than once."""
    texts = ids.to_numpy(zero_copy_only=False)
    names, first, counts = np.unique(texts, return_index=True, return_counts=True)
    return np.append(first[counts == 1], -1)[column.positions_in(names[counts == 1])]


def _respelled(cells: pa.Array, others: pa.Array) -> pa.Array:
    """Return the cells in plain digits, but for those that may stand for several of the others."""
    foreign = cells.filter(pc.invert(pc.string_is_ascii(cells))).unique().to_pylist()
    plain = {text: _in_plain_digits(text) for text in foreign}
    if in_exponent_form := _in_exponent_form(cells):
        numbers = sorted(set(map(int, others.filter(matches(others, r"\d{1,30}")).to_pylist())))
        for text, (number, doubt) in in_exponent_form.items():
            near = numbers[
                bisect_left(numbers, number - doubt) : bisect_right(numbers, number + doubt)
            ]
            if number < EXACT_BELOW and near in ([], [number]):
                plain[text] = str(number)
    place = pc.index_in(cells, pa.array(list(plain), pa.string()))
    return pc.coalesce(pa.array(plain.values(), pa.string()).take(place), cells)


def _in_plain_digits(text: str) -> str:
    usual = unicodedata.normalize("NFKC", text).strip()
    return "".join(str(unicodedata.decimal(letter, letter)) for letter in usual)


def _in_exponent_form(cells: pa.Array) -> dict[str, _Saved]:
    """Return the cells that are whole numbers in exponent form, each once."""
    found = {}
    for text in cells.filter(matches(cells, _EXPONENT_FORM)).unique().to_pylist():
        mantissa, letter, exponent = re.findall(_EXPONENT_FORM, text)[0]
        number, digits = Decimal(text.replace(",", ".")), max(len(mantissa) - 1, 1)
        lost = 0 if letter == "e" and digits < _USUAL_DIGITS else int(exponent) + 1 - digits
        if number == int(number):
            doubt = 10**lost // 2 if lost > 0 else int(number >= EXACT_BELOW)
            found[text] = _Saved(int(number), doubt)
    return found


def _without_zeros(cells: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(cells, r"^0+(\d+)$", r"\1")
