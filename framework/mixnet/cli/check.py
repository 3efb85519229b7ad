"""`mixnet check`."""

from pathlib import Path
from typing import Annotated

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.output import print_json


def check(
    run: Annotated[Path, typer.Argument(help="A run folder.")], as_json: options.Json = False
) -> None:
    """Hold a finished run to the rules, from its files alone. Exits with 1 if it breaks any."""
    loaded = mixnet.Run.load(run)
    try:
        loaded.check()
    except mixnet.CheckError as error:
        if as_json:
            print_json({"ok": False, "message": str(error)})
        raise
    if as_json:
        print_json({"ok": True})
    else:
        print(f"{run} keeps every rule: {len(loaded.requests):,} journeys checked.")
