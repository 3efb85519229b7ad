"""How often the buses come."""

from abc import abstractmethod
from collections.abc import Sequence

import attrs
import numpy as np

from mixnet.interfaces.plugin import Plugin, blame, require
from mixnet.interfaces.problem import Problem
from mixnet.model.arrays import Array, ints
from mixnet.model.buses import Buses
from mixnet.service.operation import PeriodDemand


@attrs.frozen(eq=False, kw_only=True, repr=False)
class FrequencyProblem(Problem):
    """`lines[l][p]` holds the riders of line `l` in period `p`. Every line has some riders."""

    lines: tuple[tuple[PeriodDemand, ...], ...]


class FrequencySetter(Plugin):
    """Decides the departures. mixnet works out the buses and the seats that they take."""

    kind = "frequencies"

    @abstractmethod
    def set_frequencies(self, problem: FrequencyProblem) -> Sequence[Sequence[int]]:
        """Return the number of departures, with a row per line and a column per period.

        A period needs its `least_departures`, and no bus may exceed `rules.buses.max_capacity`.
        Its `departures_that_fit()` meet both rules. mixnet adds departures where a load is above
        `rules.buses.max_load`, and takes some away where the buses are above `max_fleet`.
        """


def departures_of(setter: FrequencySetter, problem: FrequencyProblem) -> list[list[int]]:
    """Return every line's departures. The setter is asked for those that no designer has fixed."""
    free = tuple(line for line in problem.lines if line[0].route.departures is None)
    answers = iter(ask_frequencies(setter, attrs.evolve(problem, lines=free)).tolist())

    def of_line(line: Sequence[PeriodDemand]) -> list[int]:
        if (fixed := line[0].route.departures) is None:
            return next(answers)
        return [
            period.departures_that_fit(int(count))
            for period, count in zip(line, fixed, strict=True)
        ]

    return [of_line(line) for line in problem.lines]


def ask_frequencies(setter: FrequencySetter, problem: FrequencyProblem) -> Array:
    """Return the setter's answer, checked, with more departures where a bus would be too full."""
    if not problem.lines:
        return ints(np.zeros((0, 0)))
    shape = len(problem.lines), len(problem.lines[0])
    with blame(setter):
        answer = np.asarray(setter.set_frequencies(problem))
        require(answer.shape == shape, f"expected {shape} lines by periods, got {answer.shape}")
        require(np.all(answer % 1 == 0), "departures must be whole numbers")
        checked = []
        for periods, departures in zip(problem.lines, ints(answer).tolist(), strict=True):
            pairs = zip(periods, departures, strict=True)
            checked.append(
                [_checked(period, count, problem.rules.buses) for period, count in pairs]
            )
        return ints(checked)


def _checked(period: PeriodDemand, departures: int, buses: Buses) -> int:
    place = f"line '{period.route.name}' in the period from {period.start_s / 3600:g} h"
    least = period.least_departures
    require(departures >= least, f"{place} has {departures} departures but needs {least} or more")
    load = period.operate(departures).peak_load
    holds = buses.max_capacity
    require(load <= holds, f"{place} puts {load} riders on a bus that holds {holds}")
    return departures if load <= buses.max_load else period.departures_that_fit(departures)
