"""`mixnet report`."""

from pathlib import Path
from typing import Annotated

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.output import note, work


def report(
    source: Annotated[Path, typer.Argument(metavar="DIR", help="A run, comparison or sweep.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write. Default: DIR/report.html.")
    ] = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Make the interactive report of a run, a comparison or a sweep."""
    with work():
        file = mixnet.report(source, out=out, overwrite=overwrite)
    note(f"The report is {file}")
