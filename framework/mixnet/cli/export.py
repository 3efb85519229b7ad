"""`mixnet export`."""

from pathlib import Path
from typing import Annotated

import typer

import mixnet
from mixnet.cli.output import note, work


def export(
    source: Annotated[
        Path, typer.Argument(metavar="RUN", help="A run; for pictures, a comparison or sweep too.")
    ],
    format: Annotated[
        str,
        typer.Option("--format", metavar="NAME", help="gtfs, geojson, lintim, png, svg or pdf."),
    ],
    out: Annotated[
        Path, typer.Option(metavar="PATH", help="A folder, or a file with the format's suffix.")
    ],
    figure: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A figure to draw; repeat it for more. Default: all."),
    ] = None,
    crs: Annotated[
        str | None,
        typer.Option(metavar="CODE", help="The system of x and y, if the run names none."),
    ] = None,
    time_zone: Annotated[
        str | None,
        typer.Option(metavar="ZONE", help="For GTFS. Default: the scenario's, or else UTC."),
    ] = None,
    start_date: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="For GTFS: the first day. Default: 2025-01-01."),
    ] = None,
    end_date: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="For GTFS: the last day. Default: 2050-12-31."),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an earlier export.")
    ] = False,
) -> None:
    """Write a run as GTFS, GeoJSON or a LinTim line plan, or draw its figures."""
    with work():
        mixnet.export(
            source,
            format,
            out,
            figures=figure or (),
            crs=crs,
            time_zone=time_zone,
            start_date=start_date,
            end_date=end_date,
            overwrite=overwrite,
        )
    note(f"The export is in {out}")
