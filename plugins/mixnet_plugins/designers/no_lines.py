"""The benchmark without buses."""

import attrs

import mixnet


@attrs.frozen
class NoLines(mixnet.RouteDesigner):
    """Run no lines, so that everybody travels on demand."""

    name = "none"

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        return []
