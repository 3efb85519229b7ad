"""Run a scenario several times, and print the CPU seconds that it prepares and simulates for.

The first run loads the compiled code and the solver, and does not count. Each run starts from
the streets and trips alone, so it builds its own travel times before the simulation.
"""

import json
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mixnet.config.load import load_draft
from mixnet.pipeline.pipeline import Pipeline, read
from mixnet.pipeline.stages import Advance, Stages

_RUNS = 40
"""A run is short, and its time swings with the machine's other use of memory."""


class _CpuStages(Stages):
    """Keeps the CPU time of every stage, run by run."""

    def __init__(self) -> None:
        super().__init__()
        self.cpu_s: dict[str, list[float]] = defaultdict(list)

    @contextmanager
    def stage(self, name: str, label: str) -> Iterator[Advance]:
        start_s = time.process_time()
        with super().stage(name, label) as advance:
            yield advance
        self.cpu_s[name].append(time.process_time() - start_s)

    def median_s(self, name: str) -> float:
        return statistics.median(self.cpu_s[name][1:])


def main(path: Path, assigner: str) -> None:
    scenario = load_draft(path, {"assigner": assigner}).resolve()
    stages = _CpuStages()
    inputs = read(scenario, stages)
    for _ in range(1 + _RUNS):
        Pipeline(scenario, inputs, stages, cache=False).run()
    preparation_s = stages.median_s("reduce") + stages.median_s("travel_times")
    print(json.dumps({"preparation_s": preparation_s, "simulation_s": stages.median_s("simulate")}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
