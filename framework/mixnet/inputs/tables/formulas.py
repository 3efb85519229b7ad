"""Keep text from being run as a formula by a spreadsheet, in a way that can be undone.

Text gets an apostrophe in front if it looks like a formula once its own leading apostrophes are
set aside. The result passes the same test, so a reader knows where to take one off again.
"""

from typing import Any

import pyarrow.compute as pc

DECIMAL = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"


def guarded(cells: Any) -> Any:
    """Return an Arrow array of text as it is written."""
    return _at_formulas(cells, "^('*[^'])", r"'\1")


def unguarded(cells: Any) -> Any:
    """Undo `guarded`. A formula with no apostrophe stays as it is."""
    return _at_formulas(cells, "^'('*[^'])", r"\1")


def _at_formulas(cells: Any, old: str, new: str) -> Any:
    has_sign = pc.match_substring_regex(cells, r"^'*[-=+@\t\r]")
    if not pc.any(has_sign).as_py():
        return cells
    is_formula = pc.and_not(has_sign, pc.match_substring_regex(cells, f"^'*{DECIMAL}$"))
    return pc.if_else(is_formula, pc.replace_substring_regex(cells, old, new), cells)
