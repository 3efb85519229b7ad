"""What commands print."""

import json
import sys
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, redirect_stdout
from typing import Any


def work() -> AbstractContextManager[Any]:
    """Send what plugins print to standard error, which leaves standard output to the result."""
    return redirect_stdout(sys.stderr)


def note(text: str) -> None:
    """Say something beside the result."""
    print(text, file=sys.stderr)


def print_json(result: object) -> None:
    """Print a result for programs."""
    print(json.dumps(result, indent=2))


def records(table: Any) -> list[dict[str, Any]]:
    """Return the rows of a data frame, with None in its gaps."""
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, numbers: bool) -> None:
    """Print a result for people. With `numbers`, all columns but the first align right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, title in enumerate(header):
        table.add_column(
            Text(title), justify="right" if numbers and column else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 200).print(table)


def describe_trips(inputs: dict[str, Any]) -> str:
    """Return a sentence on the trips that a run's `inputs` report."""
    demand = inputs["demand"]
    if inputs.get("generated") and demand["generated"]:
        return f"A generated city with {demand['used']:,} trips."
    if demand["generated"]:
        return f"{demand['used']:,} generated trips."
    dropped = ", ".join(f"{count:,} {why}" for why, count in demand["dropped"].items() if count)
    used = f"Used {demand['used']:,} of {demand['read']:,} trips"
    return f"{used} (dropped: {dropped})." if dropped else f"{used}."
