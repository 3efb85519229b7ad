"""`mixnet compose`."""

from typing import Any

import mixnet
from mixnet.cli import options
from mixnet.cli.output import describe_trips, note, print_json, print_table, work


@options.with_flags(options.CITY_FLAGS | options.METHOD_FLAGS)
def compose(
    scenario: options.Scenario = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    no_report: options.NoReport = False,
    no_cache: options.NoCache = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
    **overrides: Any,
) -> None:
    """Design a mixed network for a city, and cost it."""
    from mixnet.results.headline import HEADLINE

    out = out or options.new_folder("compose")
    with work():
        run = mixnet.compose(
            scenario,
            out=out,
            overwrite=overwrite,
            report=not no_report,
            cache=not no_cache,
            progress=not quiet,
            **overrides,
        )
    if as_json:
        print_json(run.summary | {"folder": str(out)})
    else:
        rows = [(row.label, row.text(run.metrics[name])) for name, row in HEADLINE.items()]
        print_table(("", run.summary["scenario"]["designer"]["name"]), rows, numbers=True)
    note(f"{describe_trips(run.summary['inputs'])} The run is in {out}")
    options.report_note(out, no_report)
