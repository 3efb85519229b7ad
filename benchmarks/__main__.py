"""Run benchmarks, and print their findings as a Markdown table."""

import argparse
import os
import platform
import random
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.bench import DATA, Bench

NAMES = (
    "munich",
    "manhattan",
    "scale",
    "quality",
    "search",
    "whole_service",
    "estimate",
    "timetable",
    "choice",
    "today",
    "matrix",
    "intervals",
    "harness",
    "solvers",
    "classic",
    "cache",
    "reading",
    "report",
    "features",  # last, since it ends with a table of its own
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)}; default: all")
    parser.add_argument("--data", type=Path, default=DATA, help="the folder of real data")
    parser.add_argument("--only", default="", help="features: a regular expression for its jobs")
    parser.add_argument(
        "--seed", type=int, default=random.randrange(10**6), help="features: default: a fresh one"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| measure | found | target | met |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.data.resolve(), Path(scratch), arguments.only, arguments.seed)
        bench.compile()
        for name in sorted(arguments.names or NAMES, key=NAMES.index):
            for finding in import_module(f"benchmarks.{name}").measure(bench):
                print(finding.row(), flush=True)


if __name__ == "__main__":
    main()
