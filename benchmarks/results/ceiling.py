"""What `cost-search` finds on Manhattan with far more time, and with lines of any shape."""

from collections.abc import Iterator
from pathlib import Path

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE

_LONG_SEARCH = {"designer": "cost-search", "designer.iterations": 1_500_000}
_ANY_SHAPE = {
    "designer.min_directness": 0,
    "designer.max_gap_m": 100_000,
    "designer.turn_penalty_s": 0,
}
_BETTER_PLUGINS = {"chooser": "transfers", "residual": "hybrid"}
_CASES = {
    "the designer alone, the paper's buses": {},
    "the method, operable buses": OPERABLE | _BETTER_PLUGINS | _ANY_SHAPE,
}


def tables(data: Path, scratch: Path) -> Iterator[str]:
    for name, settings in _CASES.items():
        run = mixnet.compose(
            CITIES["manhattan"](data),
            settings=_LONG_SEARCH | settings,
            simulate="buses.preset" in settings,
        )
        yield f"{name}: {run.metrics['cost_per_trip']:.3f} per trip"
