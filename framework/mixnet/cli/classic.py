"""`mixnet classic`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.options import flag, switch
from mixnet.cli.output import note, print_json, print_table, records, work

_FLAGS = {
    "routes": flag(int, "N", "Routes in a set. Known for the standard instances.", min=1),
    "min_nodes": flag(int, "N", "The fewest nodes on a route.", min=1),
    "max_nodes": flag(int, "N", "The most nodes on a route.", min=1),
    "objective": flag(str, "NAME", "passenger (the default), operator or front."),
    "score": flag(Path, "FILE", "Score these routes, and run no designer."),
    "designer": flag(str, "NAME", "Any designer. Default: annealing."),
    "plugins": options.PluginFiles,
    "settings": flag(list[str], "TABLE.KEY=VALUE", "Set an option of the designer.", "--set"),
    "evaluations": flag(int, "N", "The sets that the designer may score.", min=1),
    "max_cpu_s": flag(float, "SECONDS", "The designer's CPU time."),
    "seed": flag(int, "N", "The designer's seed."),
    "seeds": flag(int, "N", "Run with N seeds, and report the best and the mean.", min=1),
    "repair": switch("--repair", "Make the designer's sets feasible before they count."),
    "out": options.RUN_FLAGS["out"],
    "overwrite": options.Overwrite,
    "pictures": switch("--no-pictures", "Draw nothing.", turns_off=True),
    "as_json": options.Json,
    "progress": options.RUN_FLAGS["progress"],
}


@options.with_flags(_FLAGS, seeds=1)
def classic(
    folder: Annotated[
        Path, typer.Argument(help="A folder with *_nodes, *_links and *_demand.txt.")
    ],
    *,
    out: Path | None = None,
    as_json: bool,
    **arguments: Any,
) -> None:
    """Score or design routes for the benchmark of Mandl and Mumford."""
    out = out or options.new_folder("classic")
    with work():
        result = mixnet.classic.run(folder, out=out, **arguments)
    if as_json:
        tables = {"seeds": result.seeds, "front": result.front}
        rows = {name: records(table) for name, table in tables.items() if table is not None}
        print_json(result.summary | rows | {"folder": str(out)})
    else:
        from mixnet.classic.table import sheet_of

        print_table(
            *sheet_of(result.instance.name, result.summary, result.seeds, result.front),
            numbers=True,
        )
    _print_notes(result, out)


def _print_notes(result: "mixnet.classic.Result", out: Path) -> None:
    if result.summary["records"]:
        note("Published figures are quoted from others' tables, each for its own objective.")
    else:
        note("No records are shown, since the instance or its limits are not the standard ones.")
    if result.seeds is not None:
        used = result.seeds[["evaluations", "design_cpu_s"]].mean()
        note(f"A run scored {used.iloc[0]:,.0f} sets, in {used.iloc[1]:.1f} s of CPU time.")
        if stopped := result.seeds["stopped_by"].count():
            note(f"The designer was stopped at its limit in {stopped} run(s). Its best was kept.")
    note(f"The result is in {out}")
