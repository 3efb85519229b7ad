"""The rules that a set of routes must keep (Mumford, 2013)."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mixnet.classic.instance import Instance
from mixnet.model.arrays import Array
from mixnet.model.line_limits import LineLimits

_MOST_NAMED = 8


class Fault(NamedTuple):
    """A broken rule, and the position of the route that breaks it, unless the whole set does."""

    text: str
    route: int | None = None

    def __str__(self) -> str:
        return self.text if self.route is None else f"route {self.route + 1} {self.text}"


def faults(
    routes: Sequence[Sequence[int]], instance: Instance, limits: LineLimits
) -> Iterator[Fault]:
    """Yield each broken rule, with the nodes under their names."""
    for position, route in enumerate(routes):
        yield from (Fault(text, position) for text in _faults_of(route, instance, limits))
    if len(routes) != limits.count:
        yield Fault(f"there must be {limits.count} routes, not {len(routes)}")
    covered = set[int]().union(*routes)
    if missing := sorted(set(range(instance.node_count)) - covered):
        yield Fault(f"the routes must cover every node, but miss {_named(missing, instance)}")
    if apart := sorted((covered - joined_nodes(routes)) & set(range(instance.node_count))):
        yield Fault(f"the routes must be connected, but leave apart {_named(apart, instance)}")


def keeps_limits(table: Array, limits: LineLimits) -> bool:
    """Say quickly whether a table of routes keeps the rules of which a finite Cp says nothing."""
    if len(table) != limits.count:
        return False
    sizes, in_order = np.logical_and.accumulate(table >= 0, axis=1).sum(axis=1), np.sort(table)
    repeats = (in_order[:, 1:] == in_order[:, :-1]) & (in_order[:, 1:] >= 0)
    return limits.min_nodes <= sizes.min() and sizes.max() <= limits.max_nodes and not repeats.any()


def joined_nodes(routes: Sequence[Sequence[int]]) -> set[int]:
    """Return the nodes of the largest part within which riders can get anywhere."""
    parts: list[set[int]] = []
    for route in routes:
        merged = set(route).union(*(part for part in parts if not part.isdisjoint(route)))
        parts = [*(part for part in parts if part.isdisjoint(route)), merged]
    return max(parts, key=len, default=set())


def _faults_of(route: Sequence[int], instance: Instance, limits: LineLimits) -> Iterator[str]:
    if unknown := [node for node in route if not 0 <= node < instance.node_count]:
        last = instance.node_count - 1
        yield f"has node {unknown[0]}, but nodes are positions from 0 to {last}, not ids"
        return
    if not limits.min_nodes <= len(route) <= limits.max_nodes:
        yield f"must have {limits.min_nodes} to {limits.max_nodes} nodes, not {len(route)}"
    if len(set(route)) < len(route):
        repeated = next(node for stop, node in enumerate(route) if node in route[:stop])
        yield f"must visit no node twice, but does so at {_named([repeated], instance)}"
    for step in pairwise(route):
        if step[0] != step[1] and not instance.is_link[step]:
            yield f"must keep to the links, but none joins {_named(step, instance)}"
            return


def _named(nodes: Sequence[int], instance: Instance) -> str:
    names = [str(instance.ids[node]) for node in nodes[:_MOST_NAMED]]
    names += [f"{len(nodes) - _MOST_NAMED} more"] * (len(nodes) > _MOST_NAMED)
    return (
        f"node {names[0]}" if len(names) == 1 else f"nodes {', '.join(names[:-1])} and {names[-1]}"
    )
