"""Large random changes, in which up to two lines give way to one or two new ones."""

from typing import NamedTuple

import numpy as np

from mixnet_plugins.designers.cost_search.cycles import adopt
from mixnet_plugins.designers.cost_search.new_lines import Part, along_trip, from_parts
from mixnet_plugins.designers.cost_search.retouching import ChainState

_ODDS = {
    "add": 25,
    "replace": 10,
    "short turn": 7,
    "reorder": 5,
    "split": 8,
    "join": 17,
    "cross": 28,
}
_KINDS = [kind for kind, odds in _ODDS.items() for _ in range(odds)]

_MEETING_BLUR_BLOCKS = 3
"""Lines that run side by side may be joined anywhere along that stretch."""


class Rebuilding(NamedTuple):
    """The slots whose lines go, and the free slots that hold the new ones."""

    old: list[int]
    new: list[int]


def draw_rebuilding(state: ChainState, rng: np.random.Generator) -> Rebuilding | None:
    """Write new lines into free slots. Return None if nothing came of it."""
    is_in = state.cycles.rows["is_in"][:-1]
    used, free = (rng.permutation(np.flatnonzero(each)).tolist() for each in (is_in, ~is_in))
    kind = _KINDS[rng.integers(len(_KINDS))] if used else "add"
    if len(free) < 2 or (kind in ("join", "cross") and len(used) < 2):
        return None
    old = used[: {"add": 0, "short turn": 0, "join": 2, "cross": 2}.get(kind, 1)]
    if kind in ("add", "replace"):
        if not along_trip(state.builder, state.cycles):
            return None
        _adopt(state, free[0], parent=None)
        return Rebuilding(old, free[:1])
    drawn = (
        _of_two(state, kind, used[:2], rng) if len(old) == 2 else _of_one(state, kind, used[0], rng)
    )
    for number, (head, tail) in enumerate(drawn):
        if not from_parts(state.builder, state.cycles, head, tail):
            return None
        _adopt(state, free[number], parent=old[number] if number < len(old) else None)
    return Rebuilding(old, free[: len(drawn)])


def _of_one(
    state: ChainState, kind: str, slot: int, rng: np.random.Generator
) -> list[tuple[Part, Part]]:
    """The two halves of a line that is split may share a stretch."""
    size = len(state.cycles.way_out(slot, False))
    first, last = sorted(rng.integers(size, size=2).tolist())
    ranges = {
        "short turn": [(first, last + 1)],
        "reorder": [(0, size)],
        "split": [(0, last + 1), (first, size)],
    }
    return [((slot, False, start, stop), (slot, False, 0, 0)) for start, stop in ranges[kind]]


def _of_two(
    state: ChainState, kind: str, slots: list[int], rng: np.random.Generator
) -> list[tuple[Part, Part]]:
    """Lead each line on along the other, from a place where the two come close."""
    one, other = ((slot, bool(rng.integers(2))) for slot in slots)
    way, other_way = state.cycles.way_out(*one), state.cycles.way_out(*other)
    place_m = state.builder.streets.xy_m.view(complex)[:, 0]
    blur_m = rng.exponential(_MEETING_BLUR_BLOCKS * state.builder.streets.block_m, (len(way), 1))
    gap_m = np.abs(place_m[way, None] - place_m[other_way]) + blur_m
    cut, other_cut = divmod(int(gap_m.argmin()), len(other_way))
    joined = (*one, 0, cut + 1), (*other, other_cut, len(other_way))
    rest = (*other, 0, other_cut + 1), (*one, cut, len(way))
    return [joined, rest] if kind == "cross" else [joined]


def _adopt(state: ChainState, slot: int, parent: int | None) -> None:
    adopt(state.cycles, slot)
    heirs_of = state.cycles.rows["heir_of"]
    heirs_of[slot] = -1 if parent is None else heirs_of[parent]
