"""The bookkeeping that the paper's two algorithms share."""

import numpy as np

import mixnet


class NetworkPlan:
    """The `lines` accepted so far, and per request whether it is `unserved` by all of them."""

    def __init__(self, problem: mixnet.DesignProblem, min_rider_share: float) -> None:
        self._problem = problem
        self._min_rider_share = min_rider_share
        self.lines: list[mixnet.Line] = []
        self.unserved = np.ones(len(problem.demand), bool)

    def try_to_add(self, line: mixnet.Line) -> bool:
        """Accept the line if enough unserved riders can use it, and say whether they can."""
        riders = self._problem.coverage(line).request
        gained = np.count_nonzero(self.unserved[riders])
        if not gained or gained / len(self.unserved) < self._min_rider_share:
            return False
        self.lines.append(line)
        self.unserved[riders] = False
        return True
