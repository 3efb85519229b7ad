"""Run a scenario several times, and print the CPU seconds that its simulation takes.

The first run loads the compiled code and the solver, and does not count. Each run starts from
the streets and trips alone, so it builds its own travel times before the simulation.
"""

import json
import statistics
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mixnet.config.load import load_draft
from mixnet.pipeline.pipeline import Pipeline, read
from mixnet.pipeline.stages import Advance, Stages

_RUNS = 40
"""A run is short, and its time swings with the machine's other use of memory."""


class _CpuStages(Stages):
    """Keeps the CPU time of every simulation."""

    def __init__(self) -> None:
        super().__init__()
        self.simulations_s: list[float] = []

    @contextmanager
    def stage(self, name: str, label: str) -> Iterator[Advance]:
        start_s = time.process_time()
        with super().stage(name, label) as advance:
            yield advance
        if name == "simulate":
            self.simulations_s.append(time.process_time() - start_s)


def main(path: Path, assigner: str) -> None:
    scenario = load_draft(path, {"assigner": assigner}).resolve()
    stages = _CpuStages()
    inputs = read(scenario, stages)
    for _ in range(1 + _RUNS):
        Pipeline(scenario, inputs, stages).run()
    print(json.dumps({"simulation_s": statistics.median(stages.simulations_s[1:])}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
