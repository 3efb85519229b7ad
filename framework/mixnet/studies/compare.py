"""Run several methods under one scenario."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Unpack

import attrs
import pandas as pd
from rich.progress import Progress

from mixnet.config.draft import Draft
from mixnet.config.load import Overrides, ScenarioSource, StrPath, load_draft
from mixnet.config.methods import method_drafts, split_options, with_options
from mixnet.config.values import plain
from mixnet.errors import InputError
from mixnet.inputs.read import Inputs
from mixnet.interfaces.plugin import Plugin
from mixnet.outputs.report import REPORT_FILE, comparison_page
from mixnet.pipeline.pipeline import read
from mixnet.pipeline.stages import Stages, bar, progress_bars
from mixnet.results.comparison import Comparison, write_comparison
from mixnet.results.folder import require_free, whole_folder
from mixnet.studies.replications import paired_differences, resample
from mixnet.studies.tuning import tuning_points
from mixnet.studies.workers import Failure, Job, Workers


class _Case(NamedTuple):
    method: str
    preset: str


def compare(
    scenario: ScenarioSource = None,
    *,
    methods: Sequence[str | Plugin] = (),
    both_presets: bool = False,
    replications: int = 0,
    tune: bool = False,
    budget: int = 12,
    simulate: bool = False,
    out: StrPath | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    cache: bool = True,
    progress: bool = False,
    **overrides: Unpack[Overrides],
) -> Comparison:
    """Run methods on the same city, limits and prices. By default, those of the paper's Table 2.

    A method is a built-in one, a table `[methods.NAME]` of the scenario, or a plugin, by name or
    as an object. `tune` first gives each at most `budget` runs to find its best options.
    `replications` runs all of them again on so many resamples of the demand, for paired
    differences from the first. With `simulate`, every run is a timetable simulation, and tuning
    goes by simulated cost. The other arguments are those of `compose` and `sweep`.
    """
    if replications < 0 or replications == 1 or budget < 1:
        raise InputError("An interval needs 2 replications or more, and the budget 1 run or more.")
    methods = [methods] if isinstance(methods, str | Plugin) else methods
    drafts = _cases(scenario, overrides, methods, both_presets)
    if out is not None:
        require_free(Path(out), overwrite)
    with progress_bars(progress) as bars, Workers(workers, scheduler, cache) as pool:
        inputs = read(next(iter(drafts.values())).resolve(), Stages(bars))
        study = _Study(inputs, simulate, pool, bars)
        drafts, tuning = study.tune(drafts, budget) if tune else (drafts, None)
        runs = study.run(drafts)
        repeats = study.replicate(drafts, replications) if replications else None
    folders = [f"{case.preset}/{case.method}" if both_presets else case.method for case in drafts]
    rows = [case._asdict() | run.metrics for case, run in zip(drafts, runs, strict=True)]
    comparison = Comparison(
        table=pd.DataFrame(rows),
        runs=dict(zip(folders, runs, strict=True)),
        tuning=tuning,
        replications=repeats,
        differences=None if repeats is None else paired_differences(repeats),
    )
    if out is not None:
        with whole_folder(out, overwrite=overwrite) as staging:
            write_comparison(comparison, staging)
            if report:
                (staging / REPORT_FILE).write_bytes(comparison_page(comparison))
    return comparison


def _cases(
    scenario: ScenarioSource, overrides: Overrides, methods: Iterable[str | Plugin], both: bool
) -> dict[_Case, Draft]:
    if overrides.get("designer") is not None:
        raise InputError("The methods choose the designer. Pass it among `methods` instead.")
    options, settings = split_options(overrides.get("settings") or {})
    base = load_draft(scenario, overrides | {"settings": settings})
    if both and {"vehicle_capital", "seat_capital"} & base.tables["costs"].keys():
        raise InputError(
            "The scenario sets costs.vehicle_capital or costs.seat_capital, which is all that the"
            " presets differ in. Remove them, or leave out --both-presets."
        )
    drafts = with_options(method_drafts(base, methods), options)
    layers = [{"costs.preset": preset} for preset in ("human", "automated")] if both else [{}]
    cases = [(name, draft.changed(layer)) for layer in layers for name, draft in drafts.items()]
    return {_Case(name, draft.resolve().rules.costs.preset): draft for name, draft in cases}


@attrs.frozen
class _Study:
    inputs: Inputs
    simulate: bool
    pool: Workers
    bars: Progress | None

    def run(self, drafts: Mapping[_Case, Draft]) -> list[Any]:
        jobs = (Job(draft.resolve(), self.inputs, True, self.simulate) for draft in drafts.values())
        return self._gather("Running the methods", list(drafts), jobs)

    def tune(
        self, drafts: Mapping[_Case, Draft], budget: int
    ) -> tuple[dict[_Case, Draft], pd.DataFrame]:
        """Return each method at its cheapest point, and a table of all that were tried."""
        grids = {case: tuning_points(draft, budget) for case, draft in drafts.items()}
        tries = [(case, point) for case, points in grids.items() for point in points]
        jobs = [
            Job(drafts[case].changed(point).resolve(), self.inputs, False, self.simulate)
            for case, point in tries
        ]
        summaries = self._gather("Tuning", [case for case, _ in tries], jobs)
        table = pd.DataFrame(
            case._asdict() | {"options": json.dumps(plain(point))} | summary["metrics"]
            for (case, point), summary in zip(tries, summaries, strict=True)
        )
        best = table.groupby(list(_Case._fields), sort=False)["cost_per_trip"].idxmin().tolist()
        table.insert(3, "is_best", table.index.isin(best))
        return {
            case: drafts[case].changed(point) for case, point in (tries[i] for i in best)
        }, table

    def replicate(self, drafts: Mapping[_Case, Draft], count: int) -> pd.DataFrame:
        """Return the metrics of every method on each of `count` resamples."""
        seed, numbers = next(iter(drafts.values())).resolve().seed, range(1, count + 1)
        samples = (resample(self.inputs, seed, number) for number in numbers)
        jobs = (
            Job(draft.resolve(), sample, False, self.simulate)
            for sample in samples
            for draft in drafts.values()
        )
        rows = [case._asdict() | {"replication": n} for n in numbers for case in drafts]
        summaries = self._gather("Replicating", list(drafts) * count, jobs)
        return pd.DataFrame(row | s["metrics"] for row, s in zip(rows, summaries, strict=True))

    def _gather(self, label: str, cases: Sequence[_Case], jobs: Iterable[Job]) -> list[Any]:
        results: dict[int, Any] = {}
        with bar(self.bars, f"{label} ({len(cases)} runs)") as advance:
            advance(0, len(cases))
            for index, result in self.pool.run(jobs):
                if isinstance(result, Failure):
                    message = f"The method '{cases[index].method}' failed. {result.error}"
                    raise type(result.error)(message) from result.error
                results[index] = result
                advance(len(results), len(cases))
        return [results[index] for index in range(len(cases))]
