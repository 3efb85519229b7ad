"""The reducer that reduces nothing."""

import attrs

import mixnet
from mixnet.kernels import Array


@attrs.frozen
class NoReduction(mixnet.GraphReducer):
    """Let vehicles use every street on which they can get anywhere and back."""

    name = "none"

    def reduce(self, problem: mixnet.ReductionProblem) -> Array:
        """Keep all drivable arcs."""
        return problem.network.drivable
