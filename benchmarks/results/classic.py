"""`annealing` with its defaults on the five standard instances, also under other node numbers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import mixnet

INSTANCES = "mandl", "mumford0", "mumford1", "mumford2", "mumford3"
_SEEDS, _RENUMBERED_SEEDS = 10, 2


def tables(data: Path, scratch: Path) -> Iterator[str]:
    header = "| instance | objective | journals | best | mean | worst | renumbered | most CPU s |"
    yield "\n".join([header, "| --- " * 8 + "|", *_rows(data, scratch)])


def _rows(data: Path, scratch: Path) -> Iterator[str]:
    for name in INSTANCES:
        instance = mixnet.classic.read_instance(data / "classic" / name)
        for objective in "passenger", "operator":
            column, out = f"{objective}_min", scratch / f"{name}-{objective}"
            found = mixnet.classic.run(instance, objective=objective, seeds=_SEEDS, out=out)
            copy = mixnet.classic.run(
                _renumbered(instance), objective=objective, seeds=_RENUMBERED_SEEDS
            )
            figures = [
                found.summary["records"][column]["journals"],
                *found.seeds[column].agg(["min", "mean", "max"]),
                copy.seeds[column].mean(),
                round(found.seeds["design_cpu_s"].max()),
            ]
            yield f"| {name} | {objective} | {' | '.join(f'{each:.5g}' for each in figures)} |"


def _renumbered(instance: "mixnet.classic.Instance") -> "mixnet.classic.Instance":
    order = np.ix_(*[np.random.default_rng(0).permutation(instance.node_count)] * 2)
    return mixnet.classic.Instance(link_min=instance.link_min[order], trips=instance.trips[order])
