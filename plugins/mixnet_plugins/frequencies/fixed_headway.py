"""One headway for every line."""

import math

import attrs

import mixnet

_ROUNDING = 1e-9
"""Keeps a number that is whole, but for rounding errors, from being rounded to the next."""


@attrs.frozen
class FixedHeadway(mixnet.FrequencySetter):
    """Run every line at one headway while it has riders, and more often if they would not fit."""

    name = "fixed-headway"
    headway_min: float = mixnet.option(
        10.0, "The longest time between two buses of a line.", above=0, tune=(5.0, 10.0, 20.0)
    )

    def set_frequencies(self, problem: mixnet.FrequencyProblem) -> list[list[int]]:
        """Return the departures of each line in each period."""
        return [[self._departures(period) for period in line] for line in problem.lines]

    def _departures(self, period: mixnet.PeriodDemand) -> int:
        if not len(period.time_s):
            return 0
        at_headway = math.ceil(period.length_s / (60 * self.headway_min) - _ROUNDING)
        return period.departures_that_fit(at_headway)
