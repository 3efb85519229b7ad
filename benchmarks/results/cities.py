"""The paper's four methods, with default options, under both presets."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import mixnet

METHODS = "paper", "g-benchmark", "f-benchmark", "on-demand-only", "cost-search"
OPERABLE = {"buses.preset": "operable"}
CITIES: dict[str, Callable[[Path], Any]] = {
    "manhattan": lambda data: data / "manhattan" / "scenario.toml",
    "oxford": lambda data: data / "oxford" / "bus-commuters.toml",
    "cottbus": lambda data: {
        "network": data / "matsim-cottbus" / "network.xml.gz",
        "demand": data / "matsim-cottbus" / "cb-drtplans.xml.gz",
    },
    "porto-alegre": lambda data: {
        "network": data / "porto-alegre" / "poa_osm.pbf",
        "demand": "synthetic",
    },
    "demo": lambda _: None,
    "compact": lambda _: {"generator.city": "compact"},
    "coastal": lambda _: {"generator.city": "coastal"},
}


def study_of(city: str) -> Callable[[Path, Path], Iterator[str]]:
    def tables(data: Path, scratch: Path) -> Iterator[str]:
        yield mixnet.compare(CITIES[city](data), both_presets=True).to_markdown()

    return tables
