"""A designer with two aims, by NSGA-II. It needs pymoo: pip install pymoo

mixnet compose --plugin nsga2.py --designer nsga2 --out front
"""

import attrs
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation

import mixnet

MOST_FIRST_LINES = 12  # the first generation ranges from no line to about so many
DRAWS_PER_PATH = 4  # of so many random trips the longest is kept, since short ones make poor lines


@attrs.frozen
class Nsga2(mixnet.RouteDesigner):
    """Evolve sets of lines that trade the riders' cost against the operator's."""

    name = "nsga2"

    paths: int = mixnet.option(120, "The trips whose paths may become lines.", at_least=1)
    population: int = mixnet.option(30, "The sets of lines in a generation.", at_least=2)
    generations: int = mixnet.option(60, "How many, unless the budget ends first.", at_least=1)
    points: int = mixnet.option(5, "The sets of the front that are run in full.", at_least=1)

    def design(self, problem: mixnet.DesignProblem) -> mixnet.Front:
        pool = self._pool(problem)
        if not pool:
            return mixnet.Front([[]])

        def lines_of(genes: np.ndarray) -> list[mixnet.Line]:
            return [pool[gene] for gene in np.flatnonzero(genes)]

        search = self._search(len(pool), problem.rng)
        for generation in range(self.generations):
            offspring = search.ask()
            if offspring is None or (generation and len(offspring) > problem.evaluations_left):
                break
            # pymoo calls the genes "X", and the values of the aims "F".
            estimates = [problem.estimate(lines_of(genes)) for genes in offspring.get("X")]
            aims = [(estimate.users_cost, estimate.operator_cost) for estimate in estimates]
            offspring.set("F", np.array(aims))
            search.tell(offspring)
            problem.report(front_size=len(search.opt))
            problem.show_progress(generation + 1, self.generations)

        # The set with the least total cost comes first, since that is the one that is run.
        genes, costs = search.opt.get("X", "F")
        by_users_cost = np.argsort(costs[:, 0])
        evenly_spread = by_users_cost[np.linspace(0, len(costs) - 1, self.points - 1, dtype=int)]
        shown = dict.fromkeys([costs.sum(axis=1).argmin(), *evenly_spread])
        return mixnet.Front([lines_of(genes[point]) for point in shown])

    def _pool(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        """Return the paths of some trips, the longest first."""
        roads, demand = problem.roads, problem.demand
        start, end = roads.nearest[demand.origin], roads.nearest[demand.destination]
        drawn = problem.rng.permutation(np.flatnonzero(start != end))[: DRAWS_PER_PATH * self.paths]
        longest = drawn[np.argsort(-problem.direct_s[drawn], kind="stable")[: self.paths]]
        return [mixnet.Line(roads.shortest_path(start[trip], end[trip])) for trip in longest]

    def _search(self, genes: int, rng: np.random.Generator) -> NSGA2:
        """Return the search, ready to start. A gene says whether one line of the pool runs."""
        shares = np.linspace(0, min(MOST_FIRST_LINES / genes, 1), self.population)
        first = rng.random((self.population, genes)) < shares[:, None]
        search = NSGA2(
            self.population, first, crossover=UniformCrossover(), mutation=BitflipMutation()
        )
        shape = Problem(n_var=genes, n_obj=2, xl=0, xu=1, vtype=bool)
        return search.setup(shape, termination=NoTermination(), seed=int(rng.integers(2**31)))
