"""Whether `cost-search`, with its defaults, ever loses to the paper's methods or to `line-pool`."""

from collections.abc import Iterator
from pathlib import Path

import mixnet
from benchmarks.results.cities import CITIES, METHODS

_REAL = "cottbus", "porto-alegre", "manhattan"


def tables(data: Path, scratch: Path) -> Iterator[str]:
    yield "| city | buses | best other method | its cost | `cost-search` | difference |"
    cities = {"suite": {"suite": "generated"}} | {n: {"scenario": CITIES[n](data)} for n in _REAL}
    for name, city in cities.items():
        for preset in "paper", "operable":
            found = mixnet.compare(
                **city,
                methods=[*METHODS, "line-pool"],
                seeds=5,
                settings={"buses.preset": preset},
                simulate=preset == "operable",
                out=scratch / f"{name}-{preset}",
                report=False,
            )
            runs = found.all_runs if name == "suite" else found.all_runs.assign(city=name)
            yield "\n".join(_row(own, preset) for _, own in runs.groupby("city", sort=False))


def _row(runs, preset: str) -> str:
    costs = runs.groupby("method")["cost_per_trip"].mean()
    own, others = costs["cost-search"], costs.drop("cost-search")
    cells = (
        runs["city"].iloc[0],
        preset,
        f"`{others.idxmin()}`",
        f"{others.min():.3f}",
        f"{own:.3f}",
    )
    return f"| {' | '.join(cells)} | {own / others.min() - 1:+.1%} |"
