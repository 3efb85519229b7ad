"""Every method at its best on Manhattan, with buses that can be operated, in the simulation."""

from collections.abc import Iterator
from pathlib import Path

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE

_METHODS = {
    "paper": "paper",
    "f-benchmark": "f-benchmark",
    "on-demand-only": "on-demand-only",
    "search-alone": "cost-search,chooser=first-line,residual=direct",
    "paper-lines": "paper,chooser=transfers,residual=hybrid",
    "cost-search": "cost-search",
}
_SEEDS = 3


def tables(data: Path, scratch: Path) -> Iterator[str]:
    found = mixnet.compare(
        CITIES["manhattan"](data),
        methods=_METHODS,
        settings=OPERABLE,
        simulate=True,
        tune=True,
        seeds=_SEEDS,
        out=scratch / "study",
    )
    yield found.to_markdown()
