"""The trip tables of the TNTP collection: per origin zone, a block of counts."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.formats.counts.draw import Counts, draw_trips
from mixnet.inputs.formats.counts.layout import Cells
from mixnet.inputs.formats.counts.periods import whole_window
from mixnet.inputs.formats.counts.places import find_places, nodes_as_places
from mixnet.inputs.packed import head
from mixnet.inputs.text import read_text
from mixnet.inputs.trips import Trips

_ORIGIN = re.compile(r"\s*Origin\s+(\d+)", re.I)
_PAIR = re.compile(r"(\d+)\s*:\s*(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+)\s*(?:;|$|\s)", re.I)
_TOTAL = re.compile(r"<TOTAL OD FLOW>\s*(\d+\.?\d*(?:e[+-]?\d+)?)", re.I)
_TOTAL_TOLERANCE = 0.005  # published files round their cells and their total apart


def recognises(path: Path) -> bool:
    """Return whether the file has a line that names an origin, followed by its counts."""
    start = head(path).replace(b"\0", b"")
    return bool(re.search(rb"(?i)(^|[\r\n])[ \t]*Origin[ \t]+\d+\s+\d+\s*:\s*[\d.e+-]+\s*;", start))


def read(path: Path, context: DemandContext) -> Trips:
    """Draw trips between the zones. Where nothing defines zones, they are the first nodes."""
    text, account = read_text(path), Account()
    pairs = np.array(list(_pairs(text, path)), object).reshape(-1, 4)
    line, origin, destination, trips = pairs.T
    rows = np.arange(len(line))
    cells = Cells(
        origin=origin, destination=destination, trips=trips.astype(float), row=rows, kind="zone"
    )
    stated, found = _TOTAL.search(text), cells.trips.sum()
    if stated and not math.isclose(float(stated[1]), found, rel_tol=_TOTAL_TOLERANCE, abs_tol=0.5):
        raise InputError(
            f"{path} states {stated[1]} trips, but holds {found:.1f}. If it is cut short, get it"
            " again. Otherwise correct or remove its line <TOTAL OD FLOW>."
        )
    ids = {*origin, *destination}
    if context.traffic_zones or context.settings.zones:
        places = find_places(ids, "zone", path, context, Account())
    else:
        places = nodes_as_places(ids, context)
        account.assume("Each TNTP zone is the node with the same number (demand.zones).")
    counts = Counts(
        source=path,
        cells=cells,
        places=places,
        periods=whole_window(len(rows), context.settings, account),
        line=line.astype(np.int64),
        other_route=np.zeros(len(rows), bool),
        account=account,
    )
    return draw_trips(counts, context)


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
            raise InputError(
                f"{path}, line {number}: {stray[:60]!r} is not a count. Write it as '2 : 13.5;'."
            )
        for destination, trips in _PAIR.findall(rest):
            yield number, origin, destination, float(trips)
