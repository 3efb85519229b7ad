"""`mixnet init`."""

from pathlib import Path
from typing import Annotated

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.output import note


def init(
    path: Annotated[Path, typer.Argument(help="The file to write, or its folder.")] = Path(),
    overwrite: options.Overwrite = False,
) -> None:
    """Write a scenario file that shows every key with its default."""
    written = mixnet.init(path, overwrite=overwrite)
    note(f"Wrote {written}. Edit it, then run: mixnet compose {written}")
