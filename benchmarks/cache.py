"""What a second designer saves on a real city once the first has filled the cache."""

from collections.abc import Iterator

from benchmarks.bench import Bench, Finding

_DESIGNER = '''
import numpy as np
import mixnet


class LongestPaths(mixnet.RouteDesigner):
    """Run a line along each of the twenty longest tracked paths that pass no node twice."""

    name = "longest-paths"

    def design(self, problem):
        paths = sorted(problem.tracked_paths, key=len, reverse=True)
        simple = [path for path in paths if len(np.unique(path)) == len(path)]
        return [mixnet.Line(path) for path in simple[:20]]
'''


def measure(bench: Bench) -> Iterator[Finding]:
    scenario, plugin = bench.data / "manhattan" / "scenario.toml", bench.scratch / "longest.py"
    plugin.write_text(_DESIGNER)
    second = "compose", scenario, "--plugin", plugin, "--designer", "longest-paths"
    cold = bench.mixnet(*second, "--no-cache")
    bench.mixnet("compose", scenario)
    warm = bench.mixnet(*second)
    if warm.result["metrics"] != cold.result["metrics"]:
        raise RuntimeError("the cache changed the result")
    recomputed = {"reduce", "travel_times", "track"} - set(warm.result["cached"])
    yield Finding("Second designer: without the cache", cold.wall_s, "s")
    yield Finding("Second designer: warm cache", warm.wall_s, "s")
    yield Finding("Second designer: shared stages recomputed", len(recomputed), at_most=0)
    yield Finding("Second designer: warm / cold", warm.wall_s / cold.wall_s, "x", at_most=0.5)
    yield Finding("Second designer: warm / cold CPU time", warm.cpu_s / cold.cpu_s, "x")
