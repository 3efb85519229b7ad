"""The design problem itself, for work in a notebook."""

from typing import Unpack

from mixnet.config.load import Overrides, ScenarioSource, load_draft
from mixnet.interfaces.designer import DesignProblem
from mixnet.pipeline.pipeline import Pipeline, read
from mixnet.pipeline.stages import Stages


def problem(
    scenario: ScenarioSource = None, *, cache: bool = True, **overrides: Unpack[Overrides]
) -> DesignProblem:
    """Return what a designer would be asked in this scenario, without any limit on its search.

    The arguments are those of `compose`.
    """
    resolved, stages = load_draft(scenario, overrides).resolve(), Stages()
    return Pipeline(resolved, read(resolved, stages), stages, cache=cache).problem()
