"""Run the jobs on one core, from Python and from the command line."""

import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from benchmarks.bench import ONE_CORE, Bench, Finding, Usage
from benchmarks.features import table
from benchmarks.features.job import Job
from benchmarks.features.jobs import ALL, JOBS, PICTURES

_SIZES = 1, 10


def measure(bench: Bench) -> Iterator[Finding]:
    """Yield the worst ratios, and then print the table of all jobs."""
    folders = [bench.scratch / f"size-{size}" for size in _SIZES]
    for folder, size in zip(folders, _SIZES, strict=True):
        _module(bench, "inputs", folder, size, bench.seed)
    rows = []
    for job in JOBS:
        if re.search(bench.only, job.name):
            print(f"Timing {job.name}", file=sys.stderr)
            rows += _rows(bench, job, folders)
    yield from table.worst(rows)
    if re.search(bench.only, "picture"):
        yield _picture(bench, folders[-1])
    print(f"\nGenerated with --seed {bench.seed}.\n\n{table.as_markdown(rows)}")


def _rows(bench: Bench, job: Job, folders: list[Path]) -> Iterator[table.Row]:
    """Python goes first, and leaves all kernels compiled for the command line."""
    turns = _in_python(bench, job, *folders)
    processes = [_as_command(bench, job, folder) for folder in folders]
    yield {
        table.JOB: job.name,
        table.PYTHON_S: [turn["cpu_s"] for turn in turns],
        table.PYTHON_MB: [1000 * turn["peak_gb"] for turn in turns],
        table.COMMAND_S: [process.cpu_s for process in processes],
        table.COMMAND_MB: [1000 * process.peak_gb for process in processes],
    }
    for plugin in job.plugins:
        inside_s = [turn["inside_s"][plugin] for turn in turns]
        yield {table.JOB: f"{job.name}, within {plugin}", table.PYTHON_S: inside_s}


def _picture(bench: Bench, folder: Path) -> Finding:
    """A line that nobody rides is left out of a run, so the lines are counted."""
    lines, cpu_s = [], []
    for run, picture in PICTURES.values():
        cpu_s.append(min(turn["cpu_s"] for turn in _in_python(bench, picture, *[folder] * 3)))
        summary = json.loads((folder / "out" / run.name / "summary.json").read_text("utf-8"))
        lines.append(summary["metrics"]["lines"])
    what = f"A picture of {lines[1]} lines against one of {lines[0]}: CPU time"
    return Finding(what, cpu_s[1] / cpu_s[0], "x", at_most=2)


def _in_python(bench: Bench, job: Job, *folders: Path) -> list[dict[str, Any]]:
    """Compiling must count neither as time nor as memory, so a process that did any is repeated."""
    for folder in folders:
        _provide(bench, job, folder)
    for _ in range(2):
        found = _module(bench, "in_python", job.name, *folders)
        if not found["has_compiled"]:
            return found["turns"]
    raise RuntimeError(f"{job.name} compiles in every run")


def _provide(bench: Bench, job: Job, folder: Path) -> None:
    """Make the results that a job reads, unless their own jobs have been timed."""
    for name in job.needs:
        if not (folder / "out" / name).exists():
            _provide(bench, ALL[name], folder)
            _as_command(bench, ALL[name], folder)


def _as_command(bench: Bench, job: Job, folder: Path) -> Usage:
    job.clear(folder)
    command = [sys.executable, "-m", "mixnet", *job.arguments()]
    return attrs.evolve(bench, scratch=folder).run(command, **ONE_CORE)


def _module(bench: Bench, name: str, *arguments: object) -> Any:
    """A process inherits its parent's peak of memory, so all real work is done in others."""
    paths = [str(Path(__file__).parents[2]), *sys.path]
    command = [sys.executable, "-m", f"benchmarks.features.{name}", *arguments]
    return bench.run(command, PYTHONPATH=os.pathsep.join(paths), **ONE_CORE).result
