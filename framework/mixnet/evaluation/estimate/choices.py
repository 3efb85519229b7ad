"""Who would ride what, roughly as the scenario's chooser decides it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mixnet.compiled import kernel, leaf_kernel
from mixnet.evaluation.estimate.access import (
    ALIGHT,
    BOARD,
    POSITION,
    WALK_S,
    Access,
    Prices,
    Riders,
)
from mixnet.model.arrays import Array

CHOICE = np.dtype(
    [
        ("felt", np.float32),  # the cost that the choice went by
        ("cost", np.float32),  # of walking, driving and transferring
        ("board", np.int32),  # a position among all routes' positions, or -1 for no bus
        ("alight", np.int32),
        ("board_again", np.int32),  # -1 without a transfer
        ("alight_again", np.int32),
    ]
)

_END = np.dtype([("way", "i8"), ("position", "i8"), ("walk_s", "f8"), ("surcharge", "f8")])
"""A way that a rider can walk to, or from."""

_BLOCK = 12
"""One transfer point is kept for every so many positions of a route."""


class Layout(NamedTuple):
    """The routes end to end. Those of line `l` begin at `start[l]`. Two ways make a line."""

    start: Array
    way: Array
    offset_s: Array

    @staticmethod
    def of(lines: Sequence[Access]) -> "Layout":
        """Lay the lines' routes end to end."""
        routes = [line.route for line in lines]
        return Layout(
            np.cumsum([0, *(len(route.nodes) for route in routes)]),
            np.concatenate([2 * number + route.direction for number, route in enumerate(routes)]),
            np.concatenate([route.offset_s for route in routes]),
        )


def single_rides(lines: Sequence[Access], layout: Layout, surcharge: Array, period: Array) -> Array:
    """Return each rider's CHOICE: the cheapest offer, with `surcharge[line, period]` added."""
    choices = _without_bus(len(period))
    for number, line in enumerate(lines):
        _consider(choices, line.offers, layout.start[number], surcharge[number], period)
    return choices


@kernel
def _without_bus(count: int) -> Array:
    choices: Array = np.empty(count, CHOICE)
    for choice in choices:
        choice.felt, choice.cost, choice.board, choice.board_again = np.inf, 0, -1, -1
    return choices


@leaf_kernel
def _consider(choices: Array, offers: Array, start: int, surcharge: Array, period: Array) -> None:
    for offer in offers:
        choice, felt = choices[offer.rider], offer.cost + surcharge[period[offer.rider]]
        if felt < choice.felt:
            choice.felt, choice.cost = felt, offer.cost
            choice.board, choice.alight = start + offer.board, start + offer.alight


def add_transfers(
    choices: Array,
    lines: Sequence[Access],
    layout: Layout,
    everybody: Riders,
    surcharge: Array,
    prices: Prices,
) -> None:
    """Offer journeys over two lines to the riders who have no bus."""
    _, origin, destination, period, longest_s = everybody
    riders = np.flatnonzero(choices["board"] < 0)
    nodes = np.concatenate([origin[riders], destination[riders], *(a.route.nodes for a in lines)])
    near = np.empty((len(lines), len(nodes), 2, 4, 2), np.int16)
    for number, line in enumerate(lines):
        np.take(line.near, nodes, axis=0, out=near[number], mode="clip")
    points = _transfer_points(near, 2 * len(riders), layout)
    _transfer(choices, (riders, period, longest_s), near, layout, points, surcharge, prices)


@kernel
def _transfer_points(near: Array, first_row: int, layout: Layout) -> Array:
    """Return, from each way to each other, how many positions suit a transfer, and then those."""
    ways, longest = 2 * len(near), np.diff(layout.start).max()
    points = np.zeros((ways, ways, longest // _BLOCK + 3), np.int32)
    for onto in range(ways):
        walk_s = near[onto // 2, first_row:, onto % 2, BOARD, WALK_S]
        for position, way in enumerate(layout.way):
            if walk_s[position] < 0 or way // 2 == onto // 2:
                continue
            listed = points[way, onto]
            if not listed[0] or listed[listed[0]] // _BLOCK != position // _BLOCK:
                listed[0] += 1
                listed[listed[0]] = position
            elif walk_s[position] < walk_s[listed[listed[0]]]:
                listed[listed[0]] = position
    return points


@kernel
def _transfer(
    choices: Array,
    trips: tuple[Array, Array, Array],
    near: Array,
    layout: Layout,
    points: Array,
    surcharge: Array,
    prices: Prices,
) -> None:
    (riders, period, longest_s), start, offset_s = trips, layout.start, layout.offset_s
    ends, sizes = np.empty((2, len(points)), _END), np.zeros(2, np.int64)
    for row, r in enumerate(riders):
        choice = choices[r]
        sizes[0] = sizes[1] = 0
        for way in range(len(points)):
            for side, role in enumerate((BOARD, ALIGHT)):
                place = way // 2, side * len(riders) + row, way % 2, role
                end = ends[side, sizes[side]]
                end.way, end.position = way, start[way // 2] + near[(*place, POSITION)]
                end.walk_s, end.surcharge = near[(*place, WALK_S)], surcharge[way // 2, period[r]]
                sizes[side] += end.walk_s >= 0
        for on in ends[0, : sizes[0]]:
            for off in ends[1, : sizes[1]]:
                cost = prices.walk * (on.walk_s + off.walk_s) + prices.transfer
                extra, line = on.surcharge + off.surcharge, off.way // 2
                for index in range(points[on.way, off.way, 0] if cost + extra < choice.felt else 0):
                    alight = points[on.way, off.way, index + 1]
                    place = line, 2 * len(riders) + alight, off.way % 2, BOARD
                    again = start[line] + near[(*place, POSITION)]
                    if alight <= on.position or off.position <= again:
                        continue
                    drive_s = offset_s[alight] - offset_s[on.position]
                    drive_s += offset_s[off.position] - offset_s[again]
                    total = cost + prices.walk * near[(*place, WALK_S)] + prices.ride * drive_s
                    if total + extra < choice.felt and drive_s <= longest_s[r]:
                        choice.felt, choice.cost = total + extra, total
                        choice.board, choice.alight = on.position, alight
                        choice.board_again, choice.alight_again = again, off.position
