"""The attributes of a graph's nodes or edges, which may be values or their text."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.model.arrays import Array

_NO_VALUE = ("", "nan", "none", "null", "<na>")
_FLAGS = dict.fromkeys(("true", "yes", "1", "1.0"), True) | dict.fromkeys(
    ("false", "no", "0", "0.0", ""), False
)


@attrs.define
class Records:
    """Attributes by name in lower case, then by row. `places` finds each row in `source`."""

    source: str
    places: list[str] = attrs.Factory(list)
    columns: dict[str, dict[int, Any]] = attrs.Factory(dict)

    def __len__(self) -> int:
        return len(self.places)

    def add(self, place: str, values: Mapping[Any, Any]) -> None:
        """Append a row. Values that stand for none are left out."""
        row = len(self.places)
        self.places.append(place)
        for name, value in values.items():
            if isinstance(value, str | float | None) and str(value).strip().lower() in _NO_VALUE:
                continue
            self.columns.setdefault(str(name).strip().lower(), {})[row] = value

    def first(self, names: Iterable[str]) -> str | None:
        """Return the first of these names that any row has."""
        return next((name for name in names if name in self.columns), None)

    def texts(self, name: str) -> Array:
        """Return an attribute as text, empty where a row lacks it."""
        texts = np.full(len(self), "", object)
        for row, value in self.columns.get(name, {}).items():
            texts[row] = str(value).strip()
        return texts

    def numbers(self, name: str) -> Array:
        """Return an attribute as numbers, NaN where a row lacks it."""
        numbers = np.full(len(self), np.nan)
        for row, value in self.columns.get(name, {}).items():
            try:
                numbers[row] = float(value)
            except (TypeError, ValueError):
                raise self.error(row, f"{name} '{value}' is not a number such as 12.5.") from None
        return numbers

    def amounts(self, name: str) -> Array:
        """Return an attribute as `numbers` does, but refuse what cannot be a length or a time."""
        numbers = self.numbers(name)
        self.refuse((numbers < 0) | (numbers == math.inf), f"{name} must be finite, and 0 or more.")
        return numbers

    def flags(self, name: str) -> Array:
        """Return an attribute as booleans. Of a list, one true item is enough."""
        texts = self.texts(name)
        flags = {text: [_FLAGS.get(item.lower()) for item in items(text)] for text in set(texts)}
        self.refuse([None in flags[text] for text in texts], f"{name} must be true or false.")
        return np.array([any(flags[text]) for text in texts], bool)

    def refuse(self, faulty: Array | Sequence[bool], problem: str) -> None:
        """Raise InputError at the first faulty row."""
        if np.any(faulty):
            raise self.error(int(np.argmax(faulty)), problem)

    def error(self, row: int, problem: str) -> InputError:
        """Return an error that names the row."""
        return InputError(f"{self.source}, {self.places[row]}: {problem}")

    def positions(self, ids: Sequence[Any]) -> dict[Any, int]:
        """Return the row of each id, which must be given and unique."""
        rows: dict[Any, int] = {}
        for row, name in enumerate(ids):
            if name == "" or rows.setdefault(name, row) != row:
                raise self.error(row, f"the id '{name}' is empty or taken. Give each its own.")
        return rows

    def ends(self, pairs: Sequence[tuple[Any, Any]], positions: Mapping[Any, int]) -> Array:
        """Return the positions of the edges' nodes, in one row for tails and one for heads."""
        if not pairs:
            raise InputError(f"{self.source} has no edges. Name a file or graph with streets.")
        ends = np.array([[positions.get(end, -1) for end in pair] for pair in pairs])
        for row, side in np.argwhere(ends < 0)[:1]:
            raise self.error(row, f"'{pairs[row][side]}' is not a node. Add it, or mend the id.")
        return ends.T


def items(text: str) -> list[str]:
    """Return the items of a list as Python prints it. Any other text is one item."""
    if not text.startswith(("[", "(", "{")):
        return [text]
    return re.findall(r"[^\s,'\"\[\](){}]+", re.sub(r"np\.\w+\(", "", text))
