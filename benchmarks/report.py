"""The size of Manhattan's report, and the time that it adds to a run."""

import sys
from collections.abc import Iterator

from benchmarks.bench import Bench, Finding

# Timed inside the process, since two runs differ by more than the report takes.
_SCRIPT = """
import json, sys, time
import mixnet

start_s = time.perf_counter()
run = mixnet.compose(sys.argv[1], out="reported", cache=False, report=False)
ran_s = time.perf_counter()
file = mixnet.report(run, out="reported.html")
report_s = time.perf_counter() - ran_s
print(json.dumps([ran_s - start_s, report_s, file.stat().st_size]))
"""


def measure(bench: Bench) -> Iterator[Finding]:
    scenario = bench.data / "manhattan" / "scenario.toml"
    run_s, report_s, size = bench.run([sys.executable, "-c", _SCRIPT, scenario]).result
    yield Finding("Manhattan's report: size", size / 1e6, "MB", at_most=5)
    yield Finding("Manhattan's report: time", report_s, "s")
    yield Finding("Manhattan's report: added to the run", 100 * report_s / run_s, "%", at_most=15)
