"""`cost-search` against the tuned paper on Manhattan, and what each of its parts adds."""

from collections.abc import Iterator
from pathlib import Path

import mixnet
from benchmarks.results.cities import CITIES


def designs(scenario: object, folder: Path, *others: str, **overrides: object) -> mixnet.Comparison:
    """Run the tuned paper, the method `cost-search` and others, and keep their runs."""
    return mixnet.compare(
        scenario, methods=["paper", *others, "cost-search"], tune=True, out=folder, **overrides
    )


def replay(run: Path, chooser: str = "first-line", residual: str = "direct") -> dict[str, object]:
    """Return the method that runs the lines of an earlier run."""
    return {"designer": {"name": "given", "path": run}, "chooser": chooser, "residual": residual}


def tables(data: Path, scratch: Path) -> Iterator[str]:
    scenario, runs = CITIES["manhattan"](data), scratch / "designs"
    found = designs(
        scenario, runs, "designer", settings={"methods.designer.designer": "cost-search"}
    )
    yield found.to_markdown()
    yield f"Tuned: {found.tuning[found.tuning['is_best']]['options'].iloc[0]}"
    steps = {
        "paper-lines": replay(runs / "paper"),
        "searched-lines": replay(runs / "designer"),
        "with-cheapest": replay(runs / "designer", "cheapest"),
        "with-transfers": replay(runs / "designer", "transfers"),
        "with-hybrid": replay(runs / "designer", "transfers", "hybrid"),
        "searched-for-them": replay(runs / "cost-search", "transfers", "hybrid"),
    }
    settings = {"methods": steps}
    yield mixnet.compare(
        scenario, methods=list(steps), settings=settings, replications=4
    ).to_markdown()
