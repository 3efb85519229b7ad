"""The designer's options."""

import attrs

import mixnet
from mixnet_plugins.designers.annealing.objectives.front import front
from mixnet_plugins.designers.annealing.objectives.operator import least_operator_cost
from mixnet_plugins.designers.annealing.objectives.passenger import least_passenger_cost
from mixnet_plugins.designers.annealing.state import AnnealingState, lines_of
from mixnet_plugins.designers.annealing.zones import design_on_zones


@attrs.frozen(kw_only=True)
class Annealing(mixnet.RouteDesigner):
    """Anneal a fixed number of routes, for the classic benchmark or between a city's zones."""

    name = "annealing"

    effort: float | None = mixnet.option(
        None,
        "The length of the search, against the usual one. Unset: 1, or what fits"
        " search.evaluations in the classic benchmark.",
        above=0,
    )

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line] | mixnet.Front:
        """Return the best set that was found, or the front."""
        if problem.scorer is None:
            return design_on_zones(problem, self.effort or 1.0)
        state = AnnealingState(problem, self.effort)
        if problem.objective == "front":
            return mixnet.Front([lines_of(routes) for routes in front(state)])
        search = least_operator_cost if problem.objective == "operator" else least_passenger_cost
        return lines_of(search(state))
