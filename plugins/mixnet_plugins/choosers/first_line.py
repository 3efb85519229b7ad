"""The paper's rule for who rides which line."""

import attrs
import numpy as np

import mixnet


@attrs.frozen
class FirstLine(mixnet.LineChooser):
    """Put each rider on the first line that fits, between its cheapest pair of stops."""

    name = "first-line"
    style = "first"

    def choose(self, problem: mixnet.ChoiceProblem) -> mixnet.Rides:
        has_line = np.zeros(len(problem.demand), bool)
        parts = []
        for line, route in enumerate(problem.routes):
            rides = problem.coverage(route).rides(line)
            parts.append(rides.take(~has_line[rides.request]))
            has_line[rides.request] = True
        return mixnet.Rides.join(parts)
