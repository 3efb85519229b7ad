"""`mixnet classic`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import mixnet
from mixnet.cli import options
from mixnet.cli.output import note, print_json, print_table, records, work


def _count(text: str) -> Any:
    return typer.Option(min=1, metavar="N", help=text)


def classic(
    folder: Annotated[
        Path, typer.Argument(help="A folder with *_nodes, *_links and *_demand.txt.")
    ],
    routes: Annotated[
        int | None, _count("Routes in a set. Known for the standard instances.")
    ] = None,
    min_nodes: Annotated[int | None, _count("The fewest nodes on a route.")] = None,
    max_nodes: Annotated[int | None, _count("The most nodes on a route.")] = None,
    objective: Annotated[
        str | None, typer.Option(metavar="NAME", help="passenger (the default), operator or front.")
    ] = None,
    score: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Score these routes, and run no designer.")
    ] = None,
    designer: Annotated[
        str | None, typer.Option(metavar="NAME", help="Any designer. Default: annealing.")
    ] = None,
    plugins: options.PluginFiles = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="TABLE.KEY=VALUE", help="Set an option of the designer."),
    ] = None,
    evaluations: Annotated[int | None, _count("The sets that the designer may score.")] = None,
    max_cpu_s: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The designer's CPU time.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The designer's seed.")] = None,
    seeds: Annotated[int, _count("Run with N seeds, and report the best and the mean.")] = 1,
    repair: Annotated[
        bool, typer.Option("--repair", help="Make the designer's sets feasible before they count.")
    ] = False,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    no_pictures: Annotated[bool, typer.Option("--no-pictures", help="Draw nothing.")] = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Score or design routes for the benchmark of Mandl and Mumford."""
    out = out or options.new_folder("classic")
    with work():
        result = mixnet.classic.run(
            folder,
            routes=routes,
            min_nodes=min_nodes,
            max_nodes=max_nodes,
            objective=objective,  # type: ignore[arg-type]
            score=score,
            designer=designer,
            plugins=plugins,
            settings=dict(options.pair("--set", text) for text in settings or ()),
            evaluations=evaluations,
            max_cpu_s=max_cpu_s,
            seed=seed,
            seeds=seeds,
            repair=repair,
            out=out,
            overwrite=overwrite,
            pictures=not no_pictures,
            progress=not quiet,
        )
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
