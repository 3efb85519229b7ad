"""The paper's own way to serve those whom no line fits."""

import attrs

import mixnet


@attrs.frozen
class Direct(mixnet.ResidualServer):
    """Carry riders without a line on demand all the way."""

    name = "direct"
    twin = "direct"

    def plan(self, problem: mixnet.ResidualProblem) -> mixnet.Rides:
        return mixnet.Rides()
