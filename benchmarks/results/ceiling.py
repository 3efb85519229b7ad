"""What `cost-search` finds on Manhattan with five times its default iterations."""

from collections.abc import Iterator
from pathlib import Path

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE

_BETTER_PLUGINS = {"chooser": "transfers", "residual": "hybrid"}
_CASES = {
    "the designer alone, the paper's buses": {"designer.iterations": 1_000_000},
    "the method, operable buses": OPERABLE | _BETTER_PLUGINS | {"designer.iterations": 650_000},
}


def tables(data: Path, scratch: Path) -> Iterator[str]:
    for name, settings in _CASES.items():
        run = mixnet.compose(
            CITIES["manhattan"](data),
            designer="cost-search",
            settings=settings,
            simulate="buses.preset" in settings,
        )
        yield f"{name}: {run.metrics['cost_per_trip']:.3f} per trip"
