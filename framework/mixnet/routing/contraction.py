"""Remove a graph's nodes from the least important up, with shortcuts that keep the other times.

Each node has two lists of neighbours: those that it leaves for, and those that it is entered from.
When a node is removed, its own lists stay as they are. They are then its arcs in the hierarchy.
"""

from typing import NamedTuple

import numpy as np

from mixnet.jit import inline_kernel, int64, leaf_kernel
from mixnet.model.arrays import Array, offsets
from mixnet.routing.graph import UNREACHED, Graph, pack, pop, push, unpack

_LEAVING, _ENTERING = range(2)

_WITNESS_BUDGET = 100
"""Nodes per search. One that gives up early costs a needless shortcut, and never a wrong time."""

_SHORTCUT_WEIGHT, _DEPTH_WEIGHT = 40, 5
"""A node goes early if it needs few shortcuts per arc, and if few removed nodes lie below it."""

_ROOM_PER_ARC = 16
"""Enough for the shortcuts of street graphs. For others, the work starts again with more room."""


class _Lists(NamedTuple):
    """List `2 * node + side` is `entries[start:][:size]`, and can grow to `room` where it lies.

    An entry packs a time and a neighbour. `entries[0]` is where the unused entries begin.
    """

    start: Array
    size: Array
    room: Array
    entries: Array


class _Search(NamedTuple):
    """Room for the searches around a node, and for the `shortcuts` that they find to be needed."""

    best_ms: Array
    wanted_ms: Array
    seen: Array
    queue: Array
    shortcuts: Array


def contract(graph: Graph) -> tuple[Array, Graph, Graph]:
    """Return the nodes' ranks, and over ranks the arcs up from each node and those down into it."""
    count, room = len(graph.start) - 1, _ROOM_PER_ARC * (len(graph.head) + 1)
    while True:
        start, size, room_in_place = np.zeros((3, 2 * count), np.int64)
        lists = _Lists(start, size, room_in_place, np.empty(room, np.int64))
        best_ms, wanted_ms = np.full(count, UNREACHED), np.full(count, -1)
        seen, queue = np.empty((2, room), np.int64)
        search = _Search(best_ms, wanted_ms, seen, queue, np.empty((room, 3), np.int64))
        rank, depth, waiting = np.zeros((3, count + 2), np.int64)
        if _remove_all(graph, lists, search, rank, depth, waiting):
            rank = rank[:count]
            return rank, _arcs(lists, rank, _LEAVING), _arcs(lists, rank, _ENTERING)
        room *= 4


def _arcs(lists: _Lists, rank: Array, side: int) -> Graph:
    start, size = lists.start[side::2], lists.size[side::2]
    places = np.arange(size.sum()) + np.repeat(start - offsets(size)[:-1], size)
    time_ms, neighbour = unpack(lists.entries[places])
    return Graph.of(len(rank), np.repeat(rank, size), rank[neighbour], time_ms / 1000)


@leaf_kernel
def _remove_all(
    graph: Graph, lists: _Lists, search: _Search, rank: Array, depth: Array, waiting: Array
) -> bool:
    """Fill in `rank`. Return False if the room has run out.

    A node's priority is worked out when its turn comes. If that is too high, it waits again.
    """
    lists.entries[0], fits = 1, True
    for node in range(len(graph.start) - 1):
        push(waiting, -UNREACHED, node)
        for arc in range(graph.start[node], graph.start[node + 1]):
            fits &= _add_arc(lists, node, graph.head[arc], graph.ms[arc])
    while waiting[0] and fits:
        _, node = pop(waiting)
        needed = _find_shortcuts(lists, search, node)
        if needed > len(search.shortcuts):
            return False
        degree = max(1, lists.size[2 * node + _LEAVING] + lists.size[2 * node + _ENTERING])
        priority = _SHORTCUT_WEIGHT * needed // degree + _DEPTH_WEIGHT * depth[node]
        if waiting[0] and priority > unpack(waiting[1])[0]:
            push(waiting, priority, node)
            continue
        rank[node] = waiting[0]
        for side in range(2):
            for entry in lists.entries[_list_of(lists, node, side)]:
                neighbour = unpack(entry)[1]
                _remove(lists, 2 * neighbour + 1 - side, node)
                depth[neighbour] = max(depth[neighbour], depth[node] + 1)
        for shortcut in search.shortcuts[:needed]:
            fits &= _add_arc(lists, shortcut[0], shortcut[1], shortcut[2])
    return fits


@inline_kernel
def _list_of(lists: _Lists, node: int, side: int) -> slice:
    start = lists.start[2 * node + side]
    return slice(start, start + lists.size[2 * node + side])


@leaf_kernel
def _add_arc(lists: _Lists, tail: int, head: int, time_ms: int) -> bool:
    """Add an arc, or shorten the one that is there. Return False if there is no room."""
    entries = lists.entries
    for number, neighbour in ((2 * tail + _LEAVING, head), (2 * head + _ENTERING, tail)):
        start, size, place = lists.start[number], lists.size[number], 0
        while place < size and unpack(entries[start + place])[1] != neighbour:
            place += 1
        if place < size:
            entries[start + place] = min(entries[start + place], pack(time_ms, neighbour))
            continue
        if size == lists.room[number]:
            moved_to, room = entries[0], 2 * size + 2
            if moved_to + room > len(entries):
                return False
            for place in range(size):
                entries[moved_to + place] = entries[start + place]
            lists.start[number], lists.room[number], entries[0] = moved_to, room, moved_to + room
        entries[lists.start[number] + size] = pack(time_ms, neighbour)
        lists.size[number] += 1
    return True


@inline_kernel
def _remove(lists: _Lists, number: int, neighbour: int) -> None:
    place = lists.start[number]
    while unpack(lists.entries[place])[1] != neighbour:
        place += 1
    lists.size[number] -= 1
    lists.entries[place] = lists.entries[lists.start[number] + lists.size[number]]


@inline_kernel
def _find_shortcuts(lists: _Lists, search: _Search, node: int) -> int:
    """List the paths through `node` that no search around it can match, and count them."""
    count, ways_out = 0, lists.entries[_list_of(lists, node, _LEAVING)]
    for way_in in lists.entries[_list_of(lists, node, _ENTERING)]:
        in_ms, tail = unpack(way_in)
        limit_ms = wanted = int64(0)
        for way_out in ways_out:
            out_ms, head = unpack(way_out)
            if head != tail:
                search.wanted_ms[head] = in_ms + out_ms
                limit_ms, wanted = max(limit_ms, in_ms + out_ms), wanted + 1
        _search_around(lists, search, node, tail, limit_ms, wanted)
        for way_out in ways_out:
            head = unpack(way_out)[1]
            if search.wanted_ms[head] >= 0:
                shortcut = search.shortcuts[min(count, len(search.shortcuts) - 1)]
                shortcut[0], shortcut[1], shortcut[2] = tail, head, search.wanted_ms[head]
                search.wanted_ms[head], count = -1, count + 1
    return count


@inline_kernel
def _search_around(
    lists: _Lists, search: _Search, avoided: int, source: int, limit_ms: int, wanted: int
) -> None:
    """Strike from `wanted_ms` the nodes that are reached as soon without passing `avoided`.

    So many are `wanted`. The queue and `seen` have room for every arc that there can be.
    """
    best_ms, queue, seen = search.best_ms, search.queue, search.seen
    best_ms[source] = queue[0] = settled = 0
    seen[0], seen_count = source, 1
    push(queue, best_ms[source], source)
    while queue[0] and wanted and settled < _WITNESS_BUDGET:
        node_ms, node = pop(queue)
        if node_ms > best_ms[node]:
            continue
        settled += 1
        for entry in lists.entries[_list_of(lists, node, _LEAVING)]:
            arc_ms, head = unpack(entry)
            head_ms = node_ms + arc_ms
            if head_ms < best_ms[head] and head_ms <= limit_ms and head != avoided:
                best_ms[head], seen[seen_count] = head_ms, head
                seen_count += 1
                push(queue, head_ms, head)
                if head_ms <= search.wanted_ms[head]:
                    search.wanted_ms[head], wanted = -1, wanted - 1
    for node in seen[:seen_count]:
        best_ms[node] = UNREACHED
