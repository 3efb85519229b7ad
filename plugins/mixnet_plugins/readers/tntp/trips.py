"""The trip tables of the TNTP collection: per origin zone, a block of counts."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mixnet

_START = re.compile(r"^[ \t]*Origin[ \t]+\d+\s+\d+\s*:\s*[\d.e+-]+\s*;", re.I | re.MULTILINE)
_ORIGIN = re.compile(r"\s*Origin\s+(\d+)", re.I)
_PAIR = re.compile(r"(\d+)\s*:\s*(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+)\s*(?:;|$|\s)", re.I)
_TOTAL = re.compile(r"<TOTAL OD FLOW>\s*(\d+\.?\d*(?:e[+-]?\d+)?)", re.I)
_TOTAL_TOLERANCE = 0.005  # published files round their cells and their total apart


class TntpTripsReader(mixnet.DemandReader):
    """Read the counts between zones. Where nothing defines zones, they are the first nodes."""

    name = "mixnet-tntp"
    formats = "TNTP"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.TripTable | None:
        if not _START.search(source.start()):
            return None
        text = source.text()
        lines, origin, destination, trips = zip(*_pairs(text, source.path), strict=True)
        stated, found = _TOTAL.search(text), sum(trips)
        if stated and not math.isclose(
            float(stated[1]), found, rel_tol=_TOTAL_TOLERANCE, abs_tol=0.5
        ):
            raise mixnet.InputError(
                f"{source.path} states {stated[1]} trips, but holds {found:.1f}. If it is cut"
                " short, get it again. Otherwise correct or remove its line <TOTAL OD FLOW>."
            )
        columns = {"(origin_zone)": origin, "(destination_zone)": destination, "(count)": trips}
        return mixnet.TripTable(
            mixnet.Table.of(source.path, columns, lines), zones_may_be_nodes=True
        )


def _pairs(text: str, path: Path) -> Iterator[tuple[int, str, str, float]]:
    """Yield each count's line, origin, destination and trips."""
    origin = None
    for number, line in enumerate(text.split("\n"), start=1):
        rest = line.partition("~")[0]
        if start := _ORIGIN.match(rest):
            origin, rest = start[1], rest[start.end() :]
        if origin is None:
            continue
        if stray := _PAIR.sub("", rest).strip("; \t\x1a"):
            raise mixnet.InputError(
                f"{path}, line {number}: {stray[:60]!r} is not a count. Write it as '2 : 13.5;'."
            )
        for destination, trips in _PAIR.findall(rest):
            yield number, origin, destination, float(trips)
