"""The driving time between any two nodes, as kernels read it.

A table holds all pairs of the *core*: the most important nodes of the hierarchy, and on a small
graph all of them. The other nodes are its outskirts: see `outskirts.py`.
"""

from typing import NamedTuple

import numpy as np

from mixnet.jit import inline_kernel
from mixnet.jit.intrinsics import prefetch
from mixnet.model.arrays import Array, ints
from mixnet.routing.gates import gates_of
from mixnet.routing.hierarchy import Hierarchy
from mixnet.routing.labels import label_all
from mixnet.routing.outskirts import Outskirts, far_drive_ms, far_drives


class DriveTimes(NamedTuple):
    """Pass this to `drive_s`. Its fields are not part of the public API."""

    slot: Array  # per node: in the core, its row of the table; otherwise its rank
    table: Array  # [target's slot, source's slot]
    outskirts: Outskirts | None

    @staticmethod
    def of(hierarchy: Hierarchy, core: Array, *, has_others: bool) -> "DriveTimes":
        """Tabulate `core`, whose neighbours become neighbours in memory, and label the others.

        If there are others, the core must be the most important nodes.
        """
        slot = np.array(hierarchy.rank) if has_others else np.zeros_like(hierarchy.rank)
        slot[core] = np.arange(len(core))
        table = hierarchy.core_table_ms(core)
        if not has_others:
            return DriveTimes(ints(slot), table, None)
        by_rank = slot[np.argsort(hierarchy.rank)]
        labels = label_all(hierarchy.up, hierarchy.down, by_rank, table)
        turned, gates = hierarchy.reversed().core_table_ms(core), gates_of(slot, table, *labels)
        return DriveTimes(ints(slot), table, Outskirts(ints(slot), table, *labels, turned, gates))


@inline_kernel
def drive_s(times: DriveTimes, source: int, target: int) -> float:
    """Return the seconds from one node to another. Both must be on the roads."""
    return _drive_ms(times, times.outskirts, source, target) * 0.001


@inline_kernel
def drives_from(times: DriveTimes, source: int, targets: Array, found_s: Array) -> None:
    """Write the seconds from one node to each of `targets` into `found_s`."""
    _drives(times, times.outskirts, source, targets, found_s, True)


@inline_kernel
def drives_to(times: DriveTimes, sources: Array, target: int, found_s: Array) -> None:
    """Write the seconds from each of `sources` to one node into `found_s`."""
    _drives(times, times.outskirts, target, sources, found_s, False)


@inline_kernel
def prefetch_drive(times: DriveTimes, source: int, target: int) -> None:
    """Start to fetch what `drive_s` will soon be asked. The table is far larger than the cache."""
    _prefetch(times, times.outskirts, source, target)


@inline_kernel
def _prefetch(times: DriveTimes, outskirts: Outskirts | None, source: int, target: int) -> None:
    if outskirts is None:
        prefetch(times.table[np.uint64(times.slot[target])], np.uint32(times.slot[source]))


@inline_kernel
def _drive_ms(times: DriveTimes, outskirts: Outskirts | None, source: int, target: int) -> int:
    """Numba compiles only the branch that is taken, if what may be None is an argument."""
    if outskirts is None:
        return int(times.table[np.uint64(times.slot[target]), np.uint64(times.slot[source])])
    return far_drive_ms(outskirts, source, target)


@inline_kernel
def _drives(
    times: DriveTimes,
    outskirts: Outskirts | None,
    one: int,
    others: Array,
    found_s: Array,
    is_source: bool,
) -> None:
    if outskirts is not None:
        far_drives(outskirts, one, others, found_s, is_source)
        return
    own = np.uint64(times.slot[one])
    for place in range(len(others)):
        other = np.uint64(times.slot[np.uint64(others[place])])
        found_s[place] = (times.table[other, own] if is_source else times.table[own, other]) * 0.001
