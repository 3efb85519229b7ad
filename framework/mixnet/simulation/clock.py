"""The one clock on which buses, riders and on-demand vehicles run."""

import heapq
from collections.abc import Callable
from enum import IntEnum
from itertools import count
from typing import Any


class Turn(IntEnum):
    """The order of what happens at one instant. A rider who comes with the bus catches it."""

    RIDER = 0
    BUS = 1
    DEPARTURE = 2  # after the buses, so that one which is just back can make it
    BATCH = 3  # last, so that it holds every request made by then


class Clock:
    """A list of what is to happen. `now_s` is the time of what is happening."""

    def __init__(self) -> None:
        self.now_s = -float("inf")
        self._events: list[tuple[float, Turn, int, Callable[..., None], tuple[Any, ...]]] = []
        self._numbers = count()

    def at(self, time_s: float, turn: Turn, action: Callable[..., None], *arguments: Any) -> None:
        """Have an action done at a time. Ties within a turn keep the order of these calls."""
        heapq.heappush(self._events, (time_s, turn, next(self._numbers), action, arguments))

    def run(self) -> None:
        """Do everything in order of time, until nothing is left."""
        while self._events:
            self.now_s, _, _, action, arguments = heapq.heappop(self._events)
            action(*arguments)
