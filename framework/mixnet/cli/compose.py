"""`mixnet compose`."""

from pathlib import Path
from typing import Any

import mixnet
from mixnet.cli import options
from mixnet.cli.output import describe_trips, note, print_json, print_table, work


@options.with_flags(options.ALL_FLAGS, but=("workers", "scheduler"))
def compose(
    scenario: options.Scenario = None, *, out: Path | None = None, as_json: bool, **arguments: Any
) -> None:
    """Design a mixed network for a city, and cost it."""
    out = out or options.new_folder("compose")
    with work():
        run = mixnet.compose(scenario, out=out, **arguments)
    print_run(run, out, as_json=as_json, has_report=arguments["report"])


def print_run(run: "mixnet.Run", out: Path, *, as_json: bool, has_report: bool) -> None:
    """Print a run's headline metrics, and say where it is."""
    from mixnet.results.typeset import remarks, run_sheet

    if as_json:
        print_json(run.summary | {"folder": str(out)})
    else:
        print_table(*run_sheet(run.summary), numbers=True)
    for remark in remarks(run.summary):
        note(remark)
    note(f"{describe_trips(run.summary['inputs'])} The run is in {out}")
    options.report_note(out, has_report)
