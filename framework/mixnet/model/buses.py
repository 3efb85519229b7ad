"""The rules for fixed lines: how buses stop, which can be bought, and how full they may be."""

import math
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.model.arrays import ROUNDING, Array, ints
from mixnet.model.option import option

_PRESETS: dict[str, dict[str, Any]] = {
    "paper": {
        "min_stop_spacing_m": 0.0,
        "stop_loss_s": 0.0,
        "layover_share": 0.0,
        "sizes": "any",
        "max_load_share": 1.0,
    },
    "operable": {
        "min_stop_spacing_m": 300.0,
        "stop_loss_s": 15.0,
        "layover_share": 0.1,
        "sizes": (20, 40, 60, 90, 150),
        "max_load_share": 0.85,
    },
}


def _from_preset(key: str) -> Any:
    return attrs.Factory(lambda buses: _PRESETS[buses.preset][key], takes_self=True)


@attrs.frozen(kw_only=True)
class Buses:
    """The fixed lines."""

    preset: Literal["paper", "operable"] = option(
        "paper", "The paper's ideal buses, or buses that could really run."
    )
    max_capacity: int = option(150, "The most riders on one bus.", at_least=1)
    max_headway_min: float = option(60.0, "The longest headway in a period with riders.", above=0)
    dwell_s: float = option(5.0, "The time for one rider to board, or to alight.", at_least=0)
    return_empty: bool = option(False, "Carry nobody on a way back that mixnet added.")
    period_bounds_h: tuple[float, ...] = option(
        (), "Hours at which frequencies may change. Outside them, periods last an hour."
    )
    min_stop_spacing_m: float = option(
        _from_preset("min_stop_spacing_m"),
        "The least distance between stops, apart from the termini. Unset: 0, or 300 if operable.",
        at_least=0,
    )
    stop_loss_s: float = option(
        _from_preset("stop_loss_s"),
        "Braking, doors and pulling out, wherever a bus halts. Unset: 0, or 15 if operable.",
        at_least=0,
    )
    layover_share: float = option(
        _from_preset("layover_share"),
        "Recovery time, as a share of the time in service. Unset: 0, or 0.1 if operable.",
        at_least=0,
        at_most=1,
    )
    sizes: Literal["any"] | tuple[int, ...] = option(
        _from_preset("sizes"),
        "The buses that can be bought, in riders. Unset: any, or 20, 40, 60, 90, 150 if operable.",
    )
    max_load_share: float = option(
        _from_preset("max_load_share"),
        "How full the plan may fill a bus. Unset: 1, or 0.85 if operable.",
        above=0,
        at_most=1,
    )
    max_fleet: int | None = option(None, "The most buses on all lines together.", at_least=1)

    def __attrs_post_init__(self) -> None:
        if any(not 0 <= start < end for start, end in pairwise([*self.period_bounds_h, math.inf])):
            raise InputError("period_bounds_h must rise from 0 or later, as in [6, 9, 15, 19].")
        if self.sizes != "any":
            self._check_sizes(self.sizes)
        if self.max_load < 1:
            raise InputError(
                f"max_load_share is {self.max_load_share:g}, which lets nobody on the largest bus."
                " Raise buses.max_load_share, or allow larger buses."
            )

    @cached_property
    def max_load(self) -> int:
        """The most riders that a plan may put on the largest bus."""
        return int(self._planned_loads(self._on_sale[-1]))

    def size_for(self, load: Any, at_least: Any = None) -> Any:
        """Return the seats of the smallest bus that may be planned for `load` riders, or 0 for 0.

        Takes a number or an array, of at most `max_load`. `at_least` is the size that a line asks
        for, as in `Route.seats`, and holds even for nobody.
        """
        if self.sizes == "any":
            size = np.ceil(np.divide(load, self.max_load_share) - ROUNDING).astype(np.int64)
        else:
            fitting = np.searchsorted(self._planned_loads(self._on_sale), load)
            size = self._on_sale.take(fitting, mode="clip") * np.greater(load, 0)
        return size if at_least is None else np.maximum(size, at_least)

    def require_on_sale(self, seats: int) -> None:
        """Raise ValueError unless buses of this size can be bought."""
        sizes = range(1, self.max_capacity + 1) if self.sizes == "any" else self._on_sale.tolist()
        if seats not in sizes:
            allowed = f"1 to {self.max_capacity}" if self.sizes == "any" else sizes
            raise ValueError(f"a line asks for {seats} seats, but buses have {allowed}")

    @cached_property
    def _on_sale(self) -> Array:
        """The catalogue within `max_capacity`, smallest first. With any size, just the largest."""
        sizes = (self.max_capacity,) if self.sizes == "any" else self.sizes
        return ints(sorted({size for size in sizes if size <= self.max_capacity}))

    def _planned_loads(self, sizes: Array) -> Array:
        return np.floor(self.max_load_share * sizes + ROUNDING)

    def _check_sizes(self, sizes: tuple[int, ...]) -> None:
        if not sizes or min(sizes) < 1:
            raise InputError(
                f"sizes must list buses of 1 rider or more, not {list(sizes)}. Write a list such as"
                ' [20, 40, 60], or "any".'
            )
        if min(sizes) > self.max_capacity:
            raise InputError(
                f"max_capacity is {self.max_capacity}, and the smallest of buses.sizes is"
                f" {min(sizes)}. Raise buses.max_capacity, or add a smaller size."
            )
