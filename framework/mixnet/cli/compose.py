"""`mixnet compose`."""

from pathlib import Path
from typing import Any

import mixnet
from mixnet.cli import options
from mixnet.cli.output import describe_trips, note, print_json, print_table, work


@options.with_flags(options.CITY_FLAGS | options.METHOD_FLAGS)
def compose(
    scenario: options.Scenario = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    simulate: options.Simulate = False,
    no_report: options.NoReport = False,
    no_cache: options.NoCache = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
    **overrides: Any,
) -> None:
    """Design a mixed network for a city, and cost it."""
    out = out or options.new_folder("compose")
    with work():
        run = mixnet.compose(
            scenario,
            simulate=simulate,
            out=out,
            overwrite=overwrite,
            report=not no_report,
            cache=not no_cache,
            progress=not quiet,
            **overrides,
        )
    print_run(run, out, as_json=as_json, no_report=no_report)


def print_run(run: "mixnet.Run", out: Path, *, as_json: bool, no_report: bool) -> None:
    """Print a run's headline metrics, and say where it is."""
    from mixnet.results.typeset import remarks, run_sheet

    if as_json:
        print_json(run.summary | {"folder": str(out)})
    else:
        print_table(*run_sheet(run.summary), numbers=True)
    for remark in remarks(run.summary):
        note(remark)
    note(f"{describe_trips(run.summary['inputs'])} The run is in {out}")
    options.report_note(out, no_report)
