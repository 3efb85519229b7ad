"""The paper's rule for who rides which line."""

import attrs

import mixnet


@attrs.frozen
class FirstLine(mixnet.LineChooser):
    """Put each rider on the first line that fits, between its cheapest pair of stops."""

    name = "first-line"
    twin = "first"

    def choose(self, problem: mixnet.ChoiceProblem) -> mixnet.Rides:
        found = problem.journeys(problem.routes).alternatives("line")
        return found.best(found.line).rides()
