"""`mixnet compare`."""

from typing import Annotated, Any

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.output import describe_trips, note, print_json, print_table, work

_FLAGS = {name: flag for name, flag in options.METHOD_FLAGS.items() if name != "designer"}


@options.with_flags(options.CITY_FLAGS | _FLAGS)
def compare(
    scenario: options.Scenario = None,
    method: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A method or a plugin. Default: the paper's four."),
    ] = None,
    both_presets: Annotated[
        bool, typer.Option("--both-presets", help="Run with human-driven and automated vehicles.")
    ] = False,
    replications: Annotated[
        int, typer.Option(metavar="N", help="Also run on N resamples, for confidence intervals.")
    ] = 0,
    tune: Annotated[bool, typer.Option("--tune", help="Report each method at its best.")] = False,
    budget: Annotated[int, typer.Option(metavar="N", help="Runs per method for --tune.")] = 12,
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
    """Run several methods on one city, and set them side by side."""
    out = out or options.new_folder("compare")
    with work():
        comparison = mixnet.compare(
            scenario,
            methods=method or (),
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
    if as_json:
        tables = {name: getattr(comparison, name) for name in ("table", "differences", "tuning")}
        records = {name: t.to_dict("records") for name, t in tables.items() if t is not None}
        print_json(records | {"folder": str(out)})
    else:
        _print_tables(comparison)
    inputs = next(iter(comparison.runs.values())).summary["inputs"]
    note(f"{describe_trips(inputs)} The comparison is in {out}")
    options.report_note(out, no_report)


def _print_tables(comparison: "mixnet.Comparison") -> None:
    from mixnet.results.typeset import sheets

    for sheet in sheets(comparison.table, comparison.differences):
        print_table(*sheet, numbers=True)
        print()
    if comparison.tuning is not None:
        best = comparison.tuning[comparison.tuning["is_best"]]
        rows = best[["method", "preset", "options"]].to_numpy()
        print_table(("Method", "Preset", "Best options"), rows, numbers=False)
