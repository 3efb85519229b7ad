"""The paper's Algorithm 2, its G-benchmark."""

import attrs

import mixnet
from mixnet_plugins.designers.network_plan import NetworkPlan


@attrs.frozen(kw_only=True)
class GreedyOd(mixnet.RouteDesigner):
    """Join the busiest pair of nodes by its shortest path, then the busiest that is left."""

    name = "greedy-od"

    # As many tries as the whole grid of greedy-paths, and among them each of its shares.
    min_rider_share: float = mixnet.option(
        0.005,
        "The share of all requests that a line must newly serve. The first to fail is the end.",
        at_least=0,
        at_most=1,
        tune=(0.001, 0.0015, 0.002, 0.003, 0.005, 0.0075, 0.01, 0.015, 0.02, 0.03, 0.05, 0.08),
    )

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        plan = NetworkPlan(problem, self.min_rider_share)
        while pairs := problem.busiest_pairs(1, among=plan.unserved):
            if not plan.try_to_add(mixnet.Line(problem.roads.shortest_path(*pairs[0]))):
                break
        return problem.repair(plan.lines)
