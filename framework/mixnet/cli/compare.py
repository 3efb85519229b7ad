"""`mixnet compare`."""

import textwrap
from pathlib import Path
from typing import Annotated, Any

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.output import describe_trips, note, print_json, print_table, records, work

_FLAGS = {name: flag for name, flag in options.METHOD_FLAGS.items() if name != "designer"}
_CAPTION_WIDTH = 100


@options.with_flags(options.CITY_FLAGS | _FLAGS)
def compare(
    scenarios: Annotated[
        list[Path] | None,
        typer.Argument(help="Scenario files. With none and no suite, a generated demo city runs."),
    ] = None,
    method: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A method or a plugin, or LABEL=NAME,OPTION=VALUE. Default: the paper's four.",
        ),
    ] = None,
    suite: Annotated[
        str | None, typer.Option(metavar="NAME", help="Add a fixed set of cities: generated.")
    ] = None,
    seeds: Annotated[
        int, typer.Option(min=1, metavar="N", help="Run with N seeds, on the very same trips.")
    ] = 1,
    evaluations: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Each designer's budget, in estimates.")
    ] = None,
    max_cpu_s: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Each designer's CPU time.")
    ] = None,
    lines_only: Annotated[
        bool, typer.Option("--lines-only", help="Share all plugins but the designer.")
    ] = False,
    both_presets: Annotated[
        bool, typer.Option("--both-presets", help="Run with human-driven and automated vehicles.")
    ] = False,
    replications: Annotated[
        int, typer.Option(metavar="N", help="Also run on N resamples, for confidence intervals.")
    ] = 0,
    tune: Annotated[bool, typer.Option("--tune", help="Report each method at its best.")] = False,
    budget: Annotated[int, typer.Option(metavar="N", help="Runs per method for --tune.")] = 17,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    simulate: options.Simulate = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    no_report: options.NoReport = False,
    no_cache: options.NoCache = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
    **overrides: Any,
) -> None:
    """Run several methods on equal terms. The same command resumes a study of cities or seeds."""
    if out is None and not (suite or seeds > 1 or len(scenarios or ()) > 1):
        out = options.new_folder("compare")
    with work():
        comparison = mixnet.compare(
            scenarios,
            methods=method or (),
            suite=suite,
            seeds=seeds,
            evaluations=evaluations,
            max_cpu_s=max_cpu_s,
            lines_only=lines_only,
            both_presets=both_presets,
            replications=replications,
            tune=tune,
            budget=budget,
            simulate=simulate,
            out=out,
            overwrite=overwrite,
            workers=workers,
            scheduler=scheduler,
            report=not no_report,
            cache=not no_cache,
            progress=not quiet,
            **overrides,
        )
    (_print_json if as_json else _print_tables)(comparison)
    assert comparison.folder is not None
    has_failures = _print_notes(comparison)
    options.report_note(comparison.folder, no_report)
    if has_failures:
        raise typer.Exit(1)


def _print_json(comparison: "mixnet.Comparison") -> None:
    from mixnet.results.comparison import is_study

    names = ["table", "differences", "tuning", "all_runs"]
    names += ["summary", "ranks", "tests"] if is_study(comparison) else []
    tables = {name: getattr(comparison, name) for name in names}
    found = {name: records(table) for name, table in tables.items() if table is not None}
    print_json(found | {"folder": str(comparison.folder), "kept": comparison.kept})


def _print_tables(comparison: "mixnet.Comparison") -> None:
    from mixnet.results.comparison import shown

    for table in shown(comparison):
        if table.caption:
            print(textwrap.fill(table.caption, _CAPTION_WIDTH), end="\n\n")
        for sheet in table.sheets:
            print_table(*sheet, numbers=True)
            print()
    if comparison.tuning is not None:
        best = comparison.tuning[comparison.tuning["is_best"]]
        columns = [name for name in ("city", "method", "preset") if name in best]
        header = (*map(str.capitalize, columns), "Seats per van", "Best options")
        cells = best[[*columns, "on_demand.capacity", "options"]].astype(str)
        print_table(header, cells.to_numpy(), numbers=False)


def _print_notes(comparison: "mixnet.Comparison") -> bool:
    """Say what a reader of the tables should know, and return whether any run has failed."""
    from mixnet.outputs.report.study import failures

    runs, failed = comparison.all_runs, failures(comparison)
    assert runs is not None
    for method, count in runs[runs["stopped_by"] != ""]["method"].value_counts().items():
        note(
            f"'{method}' was stopped at its limit in {count} run(s), and its best lines were kept."
        )
    if inexact := int((runs["inexact_programs"] > 0).sum()):
        note(f"{inexact} run(s) rounded some integer programmes: see inexact_programs in runs.csv.")
    for name, error in failed:
        note(f"Failed: {name}. {error}")
    options.kept_note(comparison.kept)
    inputs = next(iter(comparison.runs.values())).summary["inputs"]
    trips = describe_trips(inputs) if runs["city"].nunique() == 1 else f"{len(runs)} runs."
    note(f"{trips} The comparison is in {comparison.folder}")
    return bool(failed)
