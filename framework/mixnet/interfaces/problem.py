"""What designers, choosers, residual servers and frequency setters all get to see."""

import attrs
import numpy as np

from mixnet.model.arrays import Array
from mixnet.model.demand import Demand
from mixnet.model.lines import Line, Route
from mixnet.model.network import Network
from mixnet.model.rules import Rules
from mixnet.routing.city import City
from mixnet.routing.coverage import Coverage, cover
from mixnet.routing.roads import Roads
from mixnet.routing.routes import close_line
from mixnet.routing.walks import Walks


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Problem:
    """The city. Nodes and requests are positions in the arrays of `network` and `demand`.

    Draw all randomness from `rng`: it is seeded by the scenario, so that runs repeat.
    """

    _city: City
    rng: np.random.Generator

    @property
    def network(self) -> Network:
        """All the streets."""
        return self._city.network

    @property
    def demand(self) -> Demand:
        """All the requests."""
        return self._city.demand

    @property
    def rules(self) -> Rules:
        """The limits and prices."""
        return self._city.rules

    @property
    def roads(self) -> Roads:
        """The streets that vehicles may use, with driving times and shortest paths."""
        return self._city.roads

    @property
    def walks(self) -> Walks:
        """Walking times, up to the walking limit."""
        return self._city.walks

    @property
    def direct_s(self) -> Array:
        """Per request, the time to drive straight there on the unreduced streets."""
        return self._city.direct_s

    def route(self, line: Line) -> Route:
        """Return the whole cycle that buses would drive for `line`."""
        return_empty = self.rules.buses.return_empty
        return close_line(line, line.name or "", self.roads, return_empty=return_empty)

    def coverage(self, line: Line | Route) -> Coverage:
        """Return who could ride a line within the limits, each between their cheapest stops."""
        return cover(self.route(line) if isinstance(line, Line) else line, self._city)
