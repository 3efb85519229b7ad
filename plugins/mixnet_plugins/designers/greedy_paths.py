"""The paper's Algorithm 1: lines where on-demand vehicles carried most riders."""

import attrs

import mixnet
from mixnet_plugins.designers.growing_line import GrowingLine
from mixnet_plugins.designers.network_plan import NetworkPlan
from mixnet_plugins.designers.passages import Passages


@attrs.frozen(kw_only=True)
class GreedyPaths(mixnet.RouteDesigner):
    """Grow lines along the paths that riders take when everybody travels on demand."""

    name = "greedy-paths"

    min_load_share: float = mixnet.option(
        0.0005,
        "The share of all requests that a line's busiest arc must exceed, as it must a full"
        " on-demand vehicle.",
        at_least=0,
        at_most=1,
    )
    max_load_drop: float = mixnet.option(
        0.98,
        "A line ends where its load has fallen by this share of its peak. 1 runs it until empty.",
        above=0,
        at_most=1,
        tune=(0.9, 0.98, 1.0),
    )
    min_rider_share: float = mixnet.option(
        0.005,
        "The share of all requests that a line must newly serve. The first to fail is the end.",
        at_least=0,
        at_most=1,
        tune=(0.001, 0.005, 0.02, 0.08),
    )

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        passages = Passages(problem.tracked_paths, problem.network)
        plan = NetworkPlan(problem, self.min_rider_share)
        while self._is_busy(int(passages.flow.max()), problem):
            busiest_arc = int(passages.flow.argmax())
            line = GrowingLine(passages, problem.network, busiest_arc)
            line.extend(self.max_load_drop, forward=True)
            line.extend(self.max_load_drop, forward=False)
            if not plan.try_to_add(mixnet.Line(line.nodes)):
                break
            passages.keep(plan.unserved)
        return problem.repair(plan.lines)

    def _is_busy(self, peak_load: int, problem: mixnet.DesignProblem) -> bool:
        """Return whether the busiest arc, where the next line would start, is worth a bus."""
        beats_a_vehicle = peak_load > problem.rules.on_demand.capacity
        return beats_a_vehicle and peak_load / len(problem.demand) > self.min_load_share
