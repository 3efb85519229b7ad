"""Every method at its best on Manhattan: with buses that really run, and with the paper's."""

from collections.abc import Iterator
from pathlib import Path

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE

_METHODS = {
    "paper": "paper",
    "search-alone": "cost-search,chooser=first-line,residual=direct",
    "paper-lines": "paper,chooser=transfers,residual=hybrid",
    "cost-search": "cost-search",
}


def simulated(data: Path, scratch: Path) -> Iterator[str]:
    methods = _METHODS | {"on-demand-only": "on-demand-only"}
    yield _study(data, scratch, methods=methods, seeds=5, settings=OPERABLE, simulate=True)


def planned(data: Path, scratch: Path) -> Iterator[str]:
    yield _study(data, scratch, methods=_METHODS, seeds=5)


def _study(data: Path, scratch: Path, **how: object) -> str:
    scenario, out = CITIES["manhattan"](data), scratch / "study"
    found = mixnet.compare(scenario, tune=True, out=out, **how)
    return found.to_markdown()
