"""Whole designs and their estimates: lines, with the buses and existing lines that go with them."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import attrs
import numpy as np

import mixnet

Search = Callable[[mixnet.DesignProblem, Sequence[mixnet.Line], float], list[list[mixnet.Line]]]
"""Given a problem, lines to start from and a share of the iterations, returns the best lines."""

_BUSIEST_EXISTING = 4

_NEAR, _LUCK = 0.01, 1.5
"""The estimate may miss by this share of the best gain, and by so many standard errors besides."""


class Candidate(NamedTuple):
    """A whole design, with its estimated objective and `ridership`, and its largest bus."""

    objective: float
    lines: tuple[mixnet.Line, ...]
    provision: mixnet.Provision
    ridership: float
    seats: int

    @property
    def design(self) -> mixnet.Design:
        """The designer's answer."""
        return mixnet.Design(list(self.lines), self.provision)


class Provisions:
    """Prices whole designs, and keeps all that it has `tried`.

    It leaves a `reserve` of the evaluations. `share_left` is that of the search's iterations.
    """

    def __init__(self, problem: mixnet.DesignProblem, search: Search, reserve: float) -> None:
        self._problem, self._search, self._reserve = problem, search, reserve
        self.tried: list[Candidate] = []
        self.share_left = 1.0

    @property
    def best(self) -> Candidate:
        """The best so far."""
        return min(self.tried, key=lambda each: each.objective)

    @property
    def best_with_lines(self) -> Candidate:
        """The best that has a line, if any has."""
        return min(self.tried, key=lambda each: (not each.lines, each.objective))

    @property
    def near_the_best(self) -> float:
        """The objective up to which a design may yet prove the best. Few riders bring more luck."""
        best, worst = self.best, max(each.objective for each in self.tried)
        luck = _LUCK / math.sqrt(best.ridership) if best.ridership >= 1 else 0.0
        return best.objective + (_NEAR + luck) * (worst - best.objective)

    @property
    def may_price(self) -> bool:
        """Whether the evaluations allow another price. The first is always given."""
        return not self.tried or self._problem.evaluations_left > self._reserve

    def price(self, lines: Sequence[mixnet.Line], provision: mixnet.Provision) -> float:
        """Return a design's objective. It is infinite beyond either budget."""
        for known in self.tried:
            if (known.lines, known.provision) == (tuple(lines), provision):
                return known.objective
        if self.may_price:
            with suppress(mixnet.InputError):
                found = self._problem.under(provision).expected(lines)
                seats = int(found.seats.max(initial=0))
                self.tried.append(
                    Candidate(found.objective, tuple(lines), provision, found.ridership, seats)
                )
                return found.objective
        return np.inf

    def improve(
        self, lines: Sequence[mixnet.Line], provision: mixnet.Provision, share: float
    ) -> Sequence[mixnet.Line]:
        """Search on from these lines with a share of the iterations. Price and return the best."""
        self.share_left -= share
        found = self._search(self._problem.under(provision), lines, share)
        return min([lines, *found], key=lambda each: self.price(each, provision))

    def try_bus_sizes(self) -> None:
        """Try each size as the largest bus, where a day's travellers compete for a budget.

        A plan buys buses that its fullest trip fits. A day often wins more riders with smaller ones
        that come more often, though some must then wait for the next.
        """
        rules, best = self._problem.rules, self.best_with_lines
        if self._problem.travellers is None or rules.limits.max_operator_cost is None:
            return
        if rules.buses.preset != "operable" or rules.buses.sizes == "any":
            return
        sizes = sorted(size for size in rules.buses.sizes if size <= rules.buses.max_capacity)
        for smaller, size in zip([0, *sizes], sizes, strict=False):
            if smaller <= best.seats:
                self.price(best.lines, attrs.evolve(best.provision, bus_capacity=size))

    def try_existing(self) -> None:
        """Try the lines that the scenario lets go: all, each kind, and those with most trips."""
        every, kept = self._problem.all_existing, self._problem.existing.lines["line_id"]
        others = every.lines[~every.lines["line_id"].isin(kept)]
        if others.empty:
            return
        self.price([], attrs.evolve(self.best.provision, keep=others["line_id"]))
        trips = every.calls.groupby("line_id")["trip_id"].nunique()[others["line_id"]]
        by_kind = [own.tolist() for _, own in others.groupby("kind")["line_id"]]
        for names in (*by_kind, *([name] for name in trips.nlargest(_BUSIEST_EXISTING).index)):
            _, lines, provision, *_ = self.best
            if not set(names) <= set(provision.keep):
                self.price(lines, attrs.evolve(provision, keep=sorted({*provision.keep, *names})))
