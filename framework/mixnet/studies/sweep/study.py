"""Make the runs of a grid that are not there yet."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

import attrs
from rich.progress import Progress

from mixnet.config.load import Overrides, ScenarioSource, StrPath
from mixnet.inputs.read import Inputs
from mixnet.outputs.report import REPORT_FILE, sweep_page
from mixnet.pipeline.pipeline import read, require_trips
from mixnet.pipeline.stages import Stages, bar, progress_bars
from mixnet.results.folder import add_file
from mixnet.results.run import Run
from mixnet.studies.named_files import NamedFiles
from mixnet.studies.run_names import OWN_FOLDERS, RunNames, short_hash
from mixnet.studies.sweep.folder import RUNS, SweepFolder
from mixnet.studies.sweep.grid import Grid, grid_of
from mixnet.studies.sweep.result import TABLE_FILE, Sweep, index_text, table_text
from mixnet.studies.workers import Failure, Job, Workers


def sweep(
    scenario: ScenarioSource = None,
    *,
    vary: Mapping[str, Sequence[Any]],
    simulate: bool = False,
    out: StrPath | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    cache: bool = True,
    progress: bool = False,
    **overrides: Unpack[Overrides],
) -> Sweep:
    """Run every combination of the values in `vary`, such as `{"seed": [1, 2, 3]}`.

    `scenario` and the overrides are those of `compose`. The table and the runs are written to
    `out`, or else to this sweep's own folder in `mixnet-runs/`. Runs that are there already are
    not made again, and `overwrite` deletes those of a different sweep. Together with `cache=False`,
    it makes every run again. A run that fails is a row with the status `failed`. `simulate` runs
    each design as a timetable, and `report` adds a `report.html`.

    `workers` runs are made at a time: in local processes, or on the Dask cluster at `scheduler`.
    """
    grid = grid_of(scenario, vary, overrides)
    with Workers(workers, scheduler, cache) as pool, progress_bars(progress) as bars:
        jobs = _jobs(grid, simulate, bars)
        path = None if out is None else Path(out).expanduser()
        files = NamedFiles()
        names = list(map(RunNames(files).of, jobs))
        folder = SweepFolder(path or OWN_FOLDERS / f"sweep-{short_hash([grid.keys, names])}")
        keep = set() if overwrite and not cache else set(names)
        with folder.claimed(index_text(grid.vary(), grid.base(), folder.path), keep, overwrite):
            if out is None and cache:
                folder.borrow(names)
            table = _Table(grid, names, folder)
            kept = len(table.outcomes)
            try:
                table.write()
                _fill(table, dict(zip(names, jobs, strict=True)), files, pool, bars)
            finally:
                table.write()
            result = attrs.evolve(Sweep.load(folder.path), kept=kept)
            if report:
                page = sweep_page(result.table, result.vary, result.scenario)
                add_file(folder.path / REPORT_FILE, page, overwrite=overwrite)
            return result


class _Table:
    """The outcome of each run so far. Points that resolve to one scenario share a run."""

    def __init__(self, grid: Grid, names: list[str], folder: SweepFolder) -> None:
        self._grid, self._names, self._folder = grid, names, folder
        self.outcomes: dict[str, dict[str, Any]] = {}
        for name in names:
            if metrics := folder.metrics(name):
                self._finish(name, metrics)

    def add(self, name: str, result: Run | Failure) -> None:
        if isinstance(result, Failure):
            self.outcomes[name] = {"status": "failed", "error": str(result.error)}
        else:
            self._folder.save(name, result)
            self._finish(name, result.metrics)

    def write(self) -> None:
        rows = [
            point.values | self.outcomes.get(name, {"status": "pending"})
            for point, name in zip(self._grid.points, self._names, strict=True)
        ]
        self._folder.write(TABLE_FILE, table_text(self._grid.keys, rows, self._folder.path))

    def _finish(self, name: str, metrics: Mapping[str, Any]) -> None:
        self.outcomes[name] = {"status": "done", "run": f"{RUNS}/{name}", **metrics}


def _jobs(grid: Grid, simulate: bool, bars: Progress | None) -> list[Job]:
    """Read each city once, and all of them before any run, so that bad input shows at once."""
    cities: dict[tuple[Any, ...], Inputs] = {}
    jobs: list[Job] = []
    with bar(bars, "Reading the inputs") as advance:
        for each in (point.scenario for point in grid.points):
            key = each.network, each.demand, each.generator, each.rules.limits.max_walk_s, each.seed
            if key not in cities:
                cities[key] = read(each, Stages())
                require_trips(cities[key])
            jobs.append(Job(each, cities[key], keep_tables=True, simulate=simulate))
            advance(len(jobs), len(grid.points))
    return jobs


def _fill(
    table: _Table, jobs: dict[str, Job], files: NamedFiles, pool: Workers, bars: Progress | None
) -> None:
    missing = [name for name in jobs if name not in table.outcomes]
    if bars:
        bars.speed_estimate_period = math.inf  # by default, it forgets runs after half a minute
    with bar(bars, f"Making {len(missing)} of {len(jobs)} runs") as advance:
        advance(0, len(missing))
        results = files.run(pool, (jobs[name] for name in missing))
        for count, (index, result) in enumerate(results, 1):
            assert not isinstance(result, dict)
            table.add(missing[index], result)
            advance(count, len(missing))
