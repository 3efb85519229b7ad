"""The rules found broken so far, each with a count and an example."""

from typing import Any

import numpy as np

from mixnet.errors import CheckError
from mixnet.model.arrays import Array
from mixnet.model.record import Record
from mixnet.results.schema import TABLES

SLACK_S = 0.0016
"""How far a time may be off: it can be made of three others, each rounded to the millisecond."""


def same_time(first_s: Any, second_s: Any) -> Array:
    """Return where two times differ by rounding alone."""
    return np.abs(first_s - second_s) <= SLACK_S


def in_time(time_s: Any, latest_s: Any) -> Array:
    """Return where a time is no later than another, rounding aside."""
    return time_s <= latest_s + SLACK_S


class Faults:
    """Collects broken rules, so that one message can list them all."""

    def __init__(self, run: Record) -> None:
        self._run = run
        self._found: list[str] = []

    def require(
        self, holds: Any, fault: str, table: str, rows: Array | None = None, /, **due: Array
    ) -> bool:
        """Note `fault` unless `holds` is true throughout, and return whether it is.

        `holds` has an entry for each row of `table`, or for each of `rows`. So have the arrays in
        `due`, which show what a value should have been.
        """
        broken = np.flatnonzero(~np.asarray(holds, bool))
        if len(broken):
            first = broken[0]
            example = self._describe(table, first if rows is None else rows[first])
            notes = [f", {name}={_shown(values[first])}" for name, values in due.items()]
            self.add(fault, len(broken), example + "".join(notes))
        return not len(broken)

    def require_all(self, rules: dict[str, Any], table: str, rows: Array | None = None) -> bool:
        """Call `require` for each fault and what must hold, and return whether all do."""
        held = [self.require(holds, fault, table, rows) for fault, holds in rules.items()]
        return all(held)

    def add(self, fault: str, count: int, example: str) -> None:
        """Note a broken rule."""
        cases = "1 case:" if count == 1 else f"{count:,} cases, such as"
        self._found.append(f"- {fault}. {cases} {example}")

    def raise_any(self) -> None:
        """Raise CheckError if any rule was found broken."""
        if self._found:
            rules = "1 rule" if len(self._found) == 1 else f"{len(self._found)} rules"
            raise CheckError("\n".join([f"The run breaks {rules}:", *self._found]))

    def _describe(self, table: str, row: int) -> str:
        cells = getattr(self._run, table).iloc[row].dropna()
        shown = [
            f"{name}={_shown(cell)}"
            for name, cell in cells.items()
            if name in TABLES[table] and cell != ""
        ]
        return f"{table}.csv row {row + 1} ({', '.join(shown)})"


def _shown(value: Any) -> str:
    return repr(value) if isinstance(value, str) else f"{round(float(value), 3):.15g}"
