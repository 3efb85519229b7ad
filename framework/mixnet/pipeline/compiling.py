"""The stage that a first run begins with."""

from mixnet.compiling.ahead import compile_together, uncompiled
from mixnet.config.scenario import Scenario
from mixnet.pipeline.stages import Stages


def compile_kernels(scenario: Scenario, stages: Stages, *, simulate: bool) -> None:
    """Compile those kernels of the scenario's plugins and of the framework that have no code yet.

    The plugins come first, since theirs take longest and hang together.
    """
    plugins = (
        scenario.assigner,
        scenario.designer,
        scenario.chooser,
        scenario.residual,
        scenario.frequencies,
        scenario.reducer,
        scenario.solver,
    )
    lists = [(type(each).__module__.partition(".")[0], type(each).__name__) for each in plugins]
    lists += [("mixnet", "compose"), *[("mixnet", "simulate")] * simulate]
    if calls := uncompiled(lists):
        with stages.stage("compile", "Compiling the kernels, once only") as advance:
            compile_together(calls, advance)
