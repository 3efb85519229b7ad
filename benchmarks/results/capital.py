"""How the ranking on Manhattan depends on the hours of service that capital pays for."""

from collections.abc import Iterator
from pathlib import Path

import mixnet
from benchmarks.results.cities import CITIES, OPERABLE

_SERVICE_HOURS = 4, 8, 16
"""The trips span four hours, so the first is the default: a run that pays in full."""


def tables(data: Path, scratch: Path) -> Iterator[str]:
    for hours in _SERVICE_HOURS:
        found = mixnet.compare(
            CITIES["manhattan"](data),
            settings=OPERABLE | {"costs.service_hours": hours},
            simulate=True,
            out=scratch / f"{hours}-hours",
        )
        yield f"{hours} hours of service:\n\n{found.to_markdown()}"
