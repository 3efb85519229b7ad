"""The frequencies at which a line costs its operator and its riders least: Eq. 8 and 9.

The periods of a line share only the size of its buses and its peak fleet, so it enumerates these
two and lets each period take its cheapest departures within them. It tries every number of
departures, because one more can raise the peak load by moving the intervals. It stops where the
buses alone would cost more than the best plan found.
"""

import hashlib
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import attrs
import numpy as np

import mixnet
from mixnet.kernels import BusRates, fleet_cost
from mixnet_plugins.frequencies.menu import Menu

_ANSWERS: WeakKeyDictionary[mixnet.Route, dict[bytes, list[int]]] = WeakKeyDictionary()
"""What was found for a route, for as long as it exists. While riders settle on their lines, most
lines keep the same riders from one question to the next."""


@attrs.frozen
class MinCost(mixnet.FrequencySetter):
    """Minimise each line's cost to operator and riders, exactly and over all periods at once."""

    name = "min-cost"
    min_headway_s: float = mixnet.option(
        10.0, "The shortest headway to try, unless the riders need a shorter one.", at_least=1
    )

    def set_frequencies(self, problem: mixnet.FrequencyProblem) -> list[list[int]]:
        """Return the departures of each line in each period."""
        return [self._remembered(line, problem.rules) for line in problem.lines]

    def _remembered(self, line: Sequence[mixnet.PeriodDemand], rules: mixnet.Rules) -> list[int]:
        answers = _ANSWERS.setdefault(line[0].route, {})
        question = _digest(line, repr((self.min_headway_s, rules.costs, rules.buses)))
        if question not in answers:
            answers[question] = self._departures(line, rules)
        return list(answers[question])

    def _departures(self, line: Sequence[mixnet.PeriodDemand], rules: mixnet.Rules) -> list[int]:
        """Try more and more departures, until any more would cost above the best plan so far."""
        menus = [Menu(period, rules, self.min_headway_s) for period in line]
        unavoidable = rules.costs.riders(ride_s=sum(map(_driving_s, line)))
        while True:
            cost, seats, fleet = _best_buses(menus, rules)
            extended = [menu.extend(budget=cost - unavoidable) for menu in menus]
            if not any(extended):
                return [menu.cheapest(seats, fleet) for menu in menus]


def _digest(line: Sequence[mixnet.PeriodDemand], terms: str) -> bytes:
    """Return a few bytes that stand for a line's periods and riders, under some terms."""
    digest = hashlib.sha256(terms.encode())
    for period in line:
        frame = [period.start_s, period.end_s, len(period.time_s)]
        digest.update(np.concatenate([frame, period.time_s, period.board, period.alight]).tobytes())
    return digest.digest()


def _driving_s(period: mixnet.PeriodDemand) -> float:
    """Return the riders' time in a moving bus, which no frequency changes."""
    offset_s = period.route.offset_s
    return float(np.sum(offset_s[period.alight] - offset_s[period.board]))


def _best_buses(menus: list[Menu], rules: mixnet.Rules) -> tuple[float, int, int]:
    """Return the least cost, with its size of bus and its fleet. Ties go to the smaller ones.

    These two are all that the periods share. Once they are fixed, each period chooses by itself.
    """
    seats, fleets = (
        np.unique(np.concatenate([menu.choices[name] for menu in menus]))
        for name in ("seats", "buses")
    )
    fleets = fleets[fleets >= max(menu.choices["buses"][0] for menu in menus)]
    cost = fleet_cost(BusRates.of(rules), seats[:, None], fleets, 0)
    cost = cost + sum(menu.least_prices(seats, fleets) for menu in menus)
    row, column = np.unravel_index(cost.argmin(), cost.shape)
    return float(cost[row, column]), int(seats[row]), int(fleets[column])
