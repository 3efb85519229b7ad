"""Four designers on the generated suite, with equal budgets and equal other plugins."""

from collections.abc import Iterator
from pathlib import Path

import mixnet
from benchmarks.results.cities import OPERABLE


def tables(data: Path, scratch: Path) -> Iterator[str]:
    yield mixnet.compare(
        suite="generated",
        methods=["greedy-paths", "greedy-od", "line-pool", "cost-search"],
        lines_only=True,
        seeds=5,
        evaluations=2000,
        settings=OPERABLE,
        simulate=True,
        out=scratch / "study",
    ).to_markdown()
