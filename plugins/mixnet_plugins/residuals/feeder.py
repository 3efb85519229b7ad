"""The paper's F-benchmark."""

from typing import Final

import attrs

import mixnet

FED: Final = "fed_before", "fed_after", "fed_both"


@attrs.frozen(kw_only=True)
class Feeder(mixnet.ResidualServer):
    """Bring riders without a line to a bus and from it, in as few on-demand legs as will do."""

    name = "feeder"
    twin = "feeder"
    feeds_far = True

    on_demand_weight: float = mixnet.option(
        2.0, "How many times on-demand time counts in choosing the line and stops.", above=0
    )

    def plan(self, problem: mixnet.ResidualProblem) -> mixnet.Rides:
        return quickest_journeys(problem, self.on_demand_weight, feeds_far=True).rides()


def quickest_journeys(
    problem: mixnet.ResidualProblem, on_demand_weight: float, *, feeds_far: bool
) -> mixnet.Alternatives:
    """Return each remaining rider's quickest journey among those with fewest on-demand legs."""
    seconds = mixnet.LinkPrices(walk=1, wait=1, ride=1, on_demand=on_demand_weight, transfer=0)
    found = problem.journeys(problem.routes).alternatives(
        "line", *FED, prices=seconds, requests=problem.remaining, feeds_far=feeds_far
    )
    fed_ends = (found.kind != "line").astype(int) + (found.kind == "fed_both")
    return found.best(fed_ends, found.cost, found.line)
