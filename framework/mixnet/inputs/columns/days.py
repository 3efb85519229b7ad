"""Kinds of day, such as weekdays and Saturdays, whose trips must not be added together."""

import re

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.tables.table import Column
from mixnet.model.arrays import Array

_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEKDAYS, _WEEK, _HOLIDAY = frozenset(range(5)), frozenset(range(7)), frozenset({7})
_SAMPLED_VALUES = 20  # enough to tell what a column holds
_LONGEST_NAME = 24  # longer text that mentions a day is a remark, and not a kind of day
_KINDS = {
    r"week ?days?|work(ing)? ?days?|wkdy?|wd|mon(day)? ?(to )?fri(day)?|m f": _WEEKDAYS,
    r"week ?ends?|wknd": frozenset({5, 6}),
    **{
        rf"{name[:3]}|{name[:4]}|{name}s?|{name[:3]}rs": frozenset({at})
        for at, name in enumerate(_NAMES)
    },
    r"holidays?|unknown": _HOLIDAY,
    r"all days|daily|every day": _WEEK,
}


@attrs.frozen(eq=False)
class Days:
    """Which rows are of an `other` day, the `kinds` of day among the rest, and their `weekdays`."""

    other: Array
    kinds: int = 1
    weekdays: frozenset[int] = _WEEK


def days_called(text: str) -> frozenset[int]:
    """Return the days that a text names, from 0 for Monday, with 7 for a holiday."""
    words = " ".join(re.findall(r"[a-z]+", text.lower()))
    named = (days for pattern, days in _KINDS.items() if re.search(rf"\b({pattern})\b", words))
    return next(named, frozenset())


def names_days(column: Column) -> bool:
    """Return whether most of a column's values are kinds of day, and nothing more."""
    sample = column.sample().cells.unique().to_pylist()[:_SAMPLED_VALUES]
    texts = [text for text in sample if len(text) <= _LONGEST_NAME]
    return 2 * sum(bool(days_called(text) - _HOLIDAY) for text in texts) > max(len(texts), 2)


def choose_days(
    column: Column, in_periods: bool, settings: DemandSettings, account: Account
) -> Days:
    """Keep `demand.day`, or else the weekdays. Names of periods may leave the day unsaid."""
    texts = sorted(set(column.labels()[~column.missing()]))
    days = {text: days_called(text) for text in texts}
    if not (any if in_periods else all)(days.values()) or not texts:
        return _by_code(column, texts, None if in_periods else settings)
    kinds = set(days.values()) - {frozenset()}
    chosen = settings.day or (texts[0] if len(kinds) == 1 and not in_periods else "weekday")
    wanted = days_called(chosen)
    kept = {kind for kind in kinds if kind <= wanted}
    kept = {wanted} if wanted in kept else kept
    keeps = {text: days[text] in kept or (in_periods and not days[text]) for text in texts}
    if not any(keeps.values()):
        raise _unsettled(column, texts, f"has no rows of the day '{chosen}'")
    other = ~column.each(lambda text: keeps.get(text, in_periods or len(texts) == 1), bool)
    if other.any():
        account.assume(f"Only the rows of the day '{chosen}' are kept (demand.day).")
    return Days(other, max(len(kept), 1), frozenset().union(*kept) & _WEEK or _WEEK)


def _by_code(column: Column, texts: list[str], settings: DemandSettings | None) -> Days:
    """Codes such as 1 or "school day" mean nothing to mixnet, so the user must pick one."""
    if settings is None or not texts or (len(texts) < 2 and not settings.day):
        return Days(np.zeros(len(column.cells), bool))
    code = next((text for text in texts if text.casefold() == str(settings.day).casefold()), None)
    if code is None:
        raise _unsettled(column, texts, "has kinds of day that must not be added together")
    return Days(column.labels() != code)


def _unsettled(column: Column, texts: list[str], problem: str) -> InputError:
    return InputError(
        f"{column.place} {problem}. Set demand.day to one of: {', '.join(texts[:12])}. To keep"
        " them all, give the column the role ignore in demand.columns."
    )
