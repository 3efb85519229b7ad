"""The sets of lines that a search passes, for benchmarks that need such sets."""

import mixnet
from mixnet_plugins.designers.cost_search.designer import CostSearch


def sets_passed(problem: mixnet.DesignProblem, iterations: int) -> list[list]:
    """Return the set at the start of each stage of a search, and its answer."""
    passed = []

    class Watched:
        def __getattr__(self, name: str) -> object:
            return getattr(problem, name)

        def sketch(self, lines: list[mixnet.Route], **terms: object) -> mixnet.Sketch:
            passed.append(lines)
            return problem.sketch(lines, **terms)

    answer = CostSearch(iterations=iterations, chains=1).design(Watched())
    return [*passed, answer]
