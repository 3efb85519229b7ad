"""A designer that looks for the corridors along which a bus would be fullest."""

import attrs
import numpy as np

import mixnet


@attrs.frozen
class Corridors(mixnet.RouteDesigner):
    """Try the paths of riders who have no line, and keep the one that fills a bus best."""

    name = "corridors"

    candidates: int = mixnet.option(100, "The paths tried for each line.", at_least=1)
    min_load_per_h: float = mixnet.option(
        10.0,
        "The new riders per hour that must pass an average point of a line, each way.",
        above=0,
        tune=(5.0, 10.0, 20.0, 40.0),
    )

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        hours = max(1.0, np.ptp(problem.demand.time_s) / 3600)
        unserved = np.ones(len(problem.demand), bool)
        lines = []
        while candidates := self._candidates(problem, unserved):
            loads = [mean_load(problem, line, unserved) for line in candidates]
            if max(loads) < self.min_load_per_h * hours:
                break
            lines.append(candidates[np.argmax(loads)])
            unserved[problem.coverage(lines[-1]).request] = False
        return lines

    def _candidates(self, problem: mixnet.DesignProblem, unserved: np.ndarray) -> list[mixnet.Line]:
        roads, demand = problem.roads, problem.demand
        start, end = roads.nearest[demand.origin], roads.nearest[demand.destination]
        riders = problem.rng.permutation(np.flatnonzero(unserved & (start != end)))
        paths = (roads.shortest_path(start[r], end[r]) for r in riders[: self.candidates])
        return [mixnet.Line(path) for path in paths]


def mean_load(problem: mixnet.DesignProblem, line: mixnet.Line, unserved: np.ndarray) -> float:
    """Return how many of the unserved would be on board, on average, if one bus took them all."""
    route = problem.route(line)
    coverage = problem.coverage(route)
    return coverage.drive_s[unserved[coverage.request]].sum() / route.cycle_s


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    return [Corridors]
