"""Cutting ways into stretches that run from junction to junction."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import attrs

import mixnet


@attrs.frozen(eq=False)
class Stretch:
    """A run of nodes along one way, or along several like ways that continue each other."""

    ways: tuple[int, ...]
    use: mixnet.OsmUse
    nodes: list[int]

    @property
    def ends(self) -> tuple[int, int]:
        """The first node and the last."""
        return self.nodes[0], self.nodes[-1]

    def cut(self, positions: list[int]) -> list["Stretch"]:
        """Return the parts between the given inner nodes."""
        if not positions:
            return [self]
        bounds = pairwise((0, *positions, len(self.nodes) - 1))
        return [
            Stretch(self.ways, self.use, self.nodes[first : last + 1]) for first, last in bounds
        ]


def split_at_junctions(stretches: list[Stretch], pinned: set[int]) -> list[Stretch]:
    """Cut at the `pinned` nodes, and wherever one is passed twice, by one stretch or by two."""
    visits = Counter(node for stretch in stretches for node in stretch.nodes)
    visits.update(pinned)
    return [
        part
        for stretch in stretches
        for part in stretch.cut(
            [index for index, node in enumerate(stretch.nodes[1:-1], 1) if visits[node] > 1]
        )
    ]


def without_rings_or_twins(stretches: list[Stretch]) -> Iterator[Stretch]:
    """Make a node of a bend in each ring, and in each second stretch between two junctions.

    A network holds neither loops nor parallel arcs, so these streets would be lost otherwise.
    """
    opened = [
        part
        for stretch in stretches
        for part in (_halves(stretch) if stretch.ends[0] == stretch.ends[1] else [stretch])
    ]
    joined = {frozenset(stretch.ends) for stretch in opened if len(stretch.nodes) == 2}
    for stretch in opened:
        ends = frozenset(stretch.ends)
        yield from _halves(stretch) if ends in joined and len(stretch.nodes) > 2 else [stretch]
        joined.add(ends)


def _halves(stretch: Stretch) -> list[Stretch]:
    return stretch.cut([len(stretch.nodes) // 2])
