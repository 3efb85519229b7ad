"""How riders travel if the chooser gave them no line."""

from abc import abstractmethod
from typing import ClassVar, Literal

import attrs
import numpy as np

from mixnet.interfaces.chooser import ChoiceProblem
from mixnet.interfaces.plugin import Plugin, blame, require
from mixnet.interfaces.ride_rules import checked_rides
from mixnet.model.arrays import Array
from mixnet.model.rides import Rides


@attrs.frozen(eq=False, kw_only=True, repr=False)
class ResidualProblem(ChoiceProblem):
    """The city, its lines, and the `rides` that the chooser settled."""

    rides: Rides

    @property
    def remaining(self) -> Array:
        """The requests that have no ride yet."""
        return np.setdiff1d(np.arange(len(self.demand)), self.rides.request)


class ResidualServer(Plugin):
    """Decides which of the remaining riders are fed to a bus by on-demand vehicles.

    A rider who would be fed for longer than their direct drive rides direct, unless the class
    `feeds_far`. `twin` is as for a chooser: it feeds nobody, all who can be fed, or those for whom
    that is cheaper.
    """

    kind = "residual"
    twin: ClassVar[Literal["direct", "feeder", "hybrid"] | None] = None
    feeds_far: ClassVar[bool] = False

    @abstractmethod
    def plan(self, problem: ResidualProblem) -> Rides:
        """Return rides for some of `problem.remaining`. The others ride on demand all the way."""


def ask_residual(server: ResidualServer, problem: ResidualProblem) -> Rides:
    """Return the chooser's rides together with the server's, checked and sorted by request."""
    with blame(server):
        rides = checked_rides(server.plan(problem), problem.routes, problem)
        again = problem.demand.ids[np.intersect1d(rides.request, problem.rides.request)]
        require(not len(again), f"requests such as {again[:3].tolist()} already had a line")
    return Rides.join([problem.rides, rides])
