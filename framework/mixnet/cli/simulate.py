"""`mixnet simulate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.compose import print_run
from mixnet.cli.output import work

_FROZEN = ("network", "reducer", "designer", "frequencies")


@options.with_flags(options.ALL_FLAGS, but=("simulate", "workers", "scheduler", *_FROZEN))
def simulate(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    *,
    out: Path | None = None,
    as_json: bool,
    **arguments: Any,
) -> None:
    """Run a design as a timetable, on its own trips or on those of --demand."""
    out = out or options.new_folder("simulate")
    with work():
        simulated = mixnet.simulate(run, out=out, **arguments)
    print_run(simulated, out, as_json=as_json, has_report=arguments["report"])
