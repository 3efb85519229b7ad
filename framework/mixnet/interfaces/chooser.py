"""Who rides which line."""

from abc import abstractmethod
from typing import ClassVar, Literal

import attrs

from mixnet.interfaces.plugin import Plugin, blame, require
from mixnet.interfaces.problem import Problem
from mixnet.interfaces.ride_rules import checked_rides
from mixnet.model.rides import Rides
from mixnet.service.lines import Route


@attrs.frozen(eq=False, kw_only=True, repr=False)
class ChoiceProblem(Problem):
    """The city and its lines, in the order in which the designer gave them."""

    routes: tuple[Route, ...]


class LineChooser(Plugin):
    """Decides who travels by bus and on foot alone, on which lines and between which stops.

    `problem.estimate` calls `choose`, unless the class names as its `twin` a quick rule that
    chooses in the same way: the first line that fits, the cheapest, or the cheapest with transfers.
    """

    kind = "chooser"
    twin: ClassVar[Literal["first", "cheapest", "transfers"] | None] = None

    @abstractmethod
    def choose(self, problem: ChoiceProblem) -> Rides:
        """Return the rides. Requests that get none are left to the residual server.

        Every walk must keep to the walking limit, and a rider's buses together may drive for at
        most the delay limit longer than a car would.
        """


def ask_chooser(chooser: LineChooser, problem: ChoiceProblem) -> Rides:
    """Return the chooser's answer, checked and sorted by request."""
    with blame(chooser):
        rides = checked_rides(chooser.choose(problem), problem.routes, problem)
        fed = rides.on_demand_before | rides.on_demand_after
        require(not fed.any(), "only a residual server may plan on-demand legs")
    return rides
