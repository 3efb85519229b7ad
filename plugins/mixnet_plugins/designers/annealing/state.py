"""What the searches for the three objectives share: tables, archive, budget and scales."""

import math
from collections.abc import Iterator

import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.designers.annealing.archive import Archive
from mixnet_plugins.designers.annealing.direct import DirectRides
from mixnet_plugins.designers.annealing.moves import Moves
from mixnet_plugins.designers.annealing.scored import Step, anneal_scored, anneal_screened

STAGES = 100
"""A search cools in so many steps. Between them it can be stopped, and prices its best set."""

TRIES_PER_SCORE = 25
"""Changes that are not scored are cheap. A budget of scores limits them in this ratio."""

_TRIES_PER_STOP, _MOST_TRIES = 20_000, 60_000_000
"""The usual length of one search, by the stops that a set may have."""

_STOPS_FOR_ONE_SEARCH = 500
"""A smaller set is searched several times afresh, since one search may end in a corner."""

_MOST_FRONT_SCORES, _FRONT_STOPS_SCORED = 15_000_000, 3e9
"""A front gets so many scores, or fewer where large sets would take over a minute."""


class AnnealingState:
    """One call of the designer.

    Temperatures are shares of two scales, so that none is fitted to an instance: `link_min`, the
    mean time of a link, and `stop_min`, about what one stop of one route means for Cp.
    """

    def __init__(self, problem: mixnet.DesignProblem, effort: float | None) -> None:
        assert problem.scorer is not None
        instance, limits = problem.scorer.instance, problem.line_limits
        self.problem, self._tables = problem, problem.scorer.tables()
        self.shape, self.node_count = (limits.count, limits.max_nodes), instance.node_count
        self.pairs = np.triu_indices(self.node_count, 1)  # takes each pair once from a matrix
        self.moves = Moves.of(instance.link_min, problem)
        self.filling_moves = self.moves._replace(fills=True)
        self.transfer_min = problem.scorer.transfer_min
        self.rides = DirectRides.of(instance, self.transfer_min)
        self.archive = Archive.of(self.shape, instance.link_min)
        self.link_min = float(instance.link_min[instance.is_link].mean()) or 1.0
        # A stop gives a direct ride to as many pairs of nodes as its route has other stops.
        saved_min = max(self.transfer_min, self.link_min)
        self.stop_min = saved_min * limits.max_nodes / instance.node_count**2

        stops = math.prod(self.shape)
        self.searches = max(_STOPS_FOR_ONE_SEARCH // stops, 1)
        tries = min(_TRIES_PER_STOP * stops, _MOST_TRIES)
        front_scores = min(_MOST_FRONT_SCORES, _FRONT_STOPS_SCORED / stops)
        if effort is None and problem.evaluations_left < math.inf:
            usual = self.searches * tries / TRIES_PER_SCORE
            usual = 2 * usual + front_scores if problem.objective == "front" else usual
            effort = problem.evaluations_left / usual
        self.effort = effort or 1.0
        self.tries, self.front_scores = self.effort * tries, self.effort * front_scores

    def random_start(self) -> Array:
        """Return shortest paths between random nodes, made feasible and priced."""
        ends = self.problem.rng.integers(self.node_count, size=(self.shape[0], 2))
        routes = self.feasible(ends)
        self.price(routes)
        return routes

    def feasible(self, routes: Array) -> Array:
        """Return the routes, repaired if need be."""
        table = np.full(self.shape, -1)
        repaired = self.problem.repair(route[route >= 0] for route in routes)
        for row, line in zip(table, repaired, strict=True):
            row[: len(line.nodes)] = line.nodes
        return table

    def price(self, routes: Array) -> float:
        """Return Cp, unless the budget is spent. mixnet keeps the set, in case it stops us."""
        if not self.problem.evaluations_left:
            return math.inf
        return self.problem.estimate(lines_of(routes)).users_cost

    def anneal(self, routes: Array, step: Step, screen_min: float | None = None) -> None:
        """Change the routes on their true score, as far as the budget allows."""
        step = step._replace(scores=int(min(max(step.scores, 2), self.problem.evaluations_left)))
        if not step.scores:
            return
        if screen_min is None:
            anneal_scored(self._tables, self.moves, routes, self.archive, step)
        else:
            anneal_screened(
                self._tables, self.rides, self.filling_moves, routes, self.archive, step, screen_min
            )

    def cooling(self, first: float, last: float) -> Iterator[float]:
        """Yield the heat of each stage, and move the progress bar."""
        for stage, heat in enumerate(np.geomspace(first, last, STAGES).tolist()):
            self.problem.show_progress(stage, STAGES)
            yield heat


def lines_of(routes: Array) -> list[mixnet.Line]:
    """Return a table of routes as a designer's answer."""
    return [mixnet.Line(route[route >= 0]) for route in routes]
