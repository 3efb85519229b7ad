"""`mixnet simulate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.compose import print_run
from mixnet.cli.output import work

_FROZEN = ("network", "reducer", "designer", "frequencies")
_FLAGS = {
    name: flag
    for name, flag in (options.CITY_FLAGS | options.METHOD_FLAGS).items()
    if name not in _FROZEN
}


@options.with_flags(_FLAGS)
def simulate(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    no_report: options.NoReport = False,
    no_cache: options.NoCache = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
    **overrides: Any,
) -> None:
    """Run a design as a timetable, on its own trips or on those of --demand."""
    out = out or options.new_folder("simulate")
    with work():
        simulated = mixnet.simulate(
            run,
            out=out,
            overwrite=overwrite,
            report=not no_report,
            cache=not no_cache,
            progress=not quiet,
            **overrides,
        )
    print_run(simulated, out, as_json=as_json, no_report=no_report)
