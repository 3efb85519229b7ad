"""The arguments that several commands share."""

import functools
import inspect
import secrets
import time
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from mixnet.cli.output import note
from mixnet.errors import InputError

Scenario = Annotated[
    Path | None, typer.Argument(help="A scenario file. Without one, a generated demo city runs.")
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Where to write. Default: a new folder in mixnet-runs/."),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier result.")]
Json = Annotated[bool, typer.Option("--json", help="Print the result alone, as JSON.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
Simulate = Annotated[
    bool, typer.Option("--simulate", help="Run the design as a timetable, and report that.")
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Write no report.html.")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor fill the cache.")]
Workers = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Runs at a time, if they fit. Default: one per core."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
PluginFiles = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="FILE", help="Load the plugins in a file.")
]


def _flag(kind: Any, metavar: str, text: str, *names: str, panel: str = "Scenario") -> Any:
    return Annotated[kind, typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)]


def _plugin(text: str) -> Any:
    return _flag(str | None, "NAME", text, panel="Plugins (see: mixnet plugins)")


CITY_FLAGS = {
    "network": _flag(Path | None, "PATH", "The streets."),
    "demand": _flag(Path | None, "PATH", "The trips, or the word synthetic."),
    "seed": _flag(int | None, "N", "The seed of all randomness, unless search.seed is set."),
    "settings": _flag(list[str] | None, "TABLE.KEY=VALUE", "Set any scenario key.", "--set"),
    "plugins": PluginFiles,
}
METHOD_FLAGS = {
    "reducer": _plugin("The streets that vehicles may use."),
    "assigner": _plugin("Which vehicle takes which rider."),
    "designer": _plugin("The bus lines."),
    "chooser": _plugin("Who rides which line."),
    "residual": _plugin("How everybody else travels."),
    "frequencies": _plugin("How often the buses come."),
    "solver": _plugin("The solver of integer programmes."),
}


def with_flags(flags: dict[str, Any]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command these flags. It receives them as `**overrides`, ready for the Python API."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(settings: list[str] | None, **arguments: Any) -> None:
            command(settings=dict(pair("--set", text) for text in settings or ()), **arguments)

        *own, _ = inspect.signature(command).parameters.values()
        keyword = inspect.Parameter.KEYWORD_ONLY
        added = [
            inspect.Parameter(name, keyword, default=None, annotation=annotation)
            for name, annotation in flags.items()
        ]
        run.__signature__ = inspect.Signature(own + added)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + added}
        return run

    return decorate


def pair(flag: str, text: str) -> tuple[str, str]:
    """Split `table.key=value`."""
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{flag} {text} has no value. Write {flag} TABLE.KEY=VALUE.")
    is_quoted = len(value) > 1 and value[0] == value[-1] in "'\"" and value.count(value[0]) == 2
    return key.strip(), value[1:-1] if is_quoted else value


def report_note(folder: Path, no_report: bool) -> None:
    """Say where the report is, if there is one."""
    from mixnet.outputs.report import REPORT_FILE

    if not no_report:
        note(f"Open {folder / REPORT_FILE} for the report.")


def kept_note(kept: int) -> None:
    """Say that some runs were not made again, and how to have them made."""
    if kept:
        note(
            f"Kept {kept} finished {'run' if kept == 1 else 'runs'} from before. If a file has"
            " changed that a plugin opens by itself, add --no-cache --overwrite to make all again."
        )


def new_folder(command: str) -> Path:
    """Return a name that no earlier or simultaneous run has."""
    return Path("mixnet-runs", f"{command}-{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}")
