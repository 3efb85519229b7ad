"""A design's stops as plain arrays, with the walks to them."""

from typing import NamedTuple

import numpy as np

from mixnet.model.arrays import Array, offsets
from mixnet.routing.city import City
from mixnet.simulation.timetable.design import Design


class Stops(NamedTuple):
    """A stop is a `node` at which some line is open.

    By place: `way` numbers the lines' directions, and `of_place` gives the stop, at the
    `open_places`. Stop `s` has the `place`s from `first_place[s]` up to `first_place[s + 1]`.
    Node `u` has the stops `near` it from `first_near[u]` on, nearest first, with their `walk_ms`.
    """

    node: Array
    way: Array
    of_place: Array
    open_places: Array
    first_place: Array
    place: Array
    first_near: Array
    near: Array
    walk_ms: Array

    @staticmethod
    def of(design: Design, city: City) -> "Stops":
        """Return the stops of a design."""
        nodes, open_places = design.along("nodes"), np.flatnonzero(design.along("is_open"))
        node, stop = np.unique(nodes[open_places], return_inverse=True)
        of_place = np.full(len(nodes), -1)
        of_place[open_places] = stop

        near, door, walk_s = city.walks.all_from(node)
        by_door = np.lexsort((walk_s, door))
        return Stops(
            node=node,
            way=2 * design.line + design.along("direction"),
            of_place=of_place,
            open_places=open_places,
            first_place=offsets(np.bincount(stop)),
            place=open_places[np.argsort(stop, kind="stable")],
            first_near=offsets(np.bincount(door, minlength=city.network.node_count)),
            near=near[by_door],
            walk_ms=np.rint(walk_s[by_door].astype(float) * 1000).astype(np.int32),
        )
