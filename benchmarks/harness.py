"""What a study takes beyond its runs, and a full evaluation beside an estimate."""

import time
from collections.abc import Iterator

import mixnet
from benchmarks.bench import Bench, Finding
from benchmarks.searching import sets_passed

_ITERATIONS, _EVALUATED = 6000, 4


def measure(bench: Bench) -> Iterator[Finding]:
    out = bench.scratch / "study"
    methods = "--method=greedy-paths", "--method=cost-search", "--evaluations=2000"
    study = bench.mixnet("compare", "--suite=generated", *methods, "--workers=1", "--out", out)
    stages_s = sum(
        seconds
        for run in mixnet.Comparison.load(out).runs.values()
        for stage, seconds in run.summary["timings_s"].items()
        if stage != "design_cpu"  # which is a part of the others
    )
    share = 1 - stages_s / study.wall_s
    yield Finding("A study: time outside the stages of its runs", 100 * share, "%", at_most=5)
    for name, city in ("demo", None), ("Manhattan", bench.manhattan):
        yield Finding(f"An evaluation against an estimate, {name}", _weight(city), "x")


def _weight(city: object) -> float:
    """Price the sets that a search meets, after a first search has calibrated the estimate."""
    problem = mixnet.problem(city, cache=False)
    met = sets_passed(problem, _ITERATIONS)
    start_s = time.process_time()
    for lines in met:
        problem.estimate(lines)
    estimate_s = (time.process_time() - start_s) / len(met)
    evaluated, start_s = met[-2 * _EVALUATED : -_EVALUATED], time.process_time()
    for lines in evaluated:
        problem.evaluate(lines)
    return (time.process_time() - start_s) / len(evaluated) / estimate_s
