"""A network of links with the trips between its nodes."""

from functools import cached_property

import attrs
import numpy as np
from attrs.converters import optional
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from mixnet.errors import InputError, Suggesting
from mixnet.model.arrays import Array, floats, texts


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Instance(Suggesting):
    """A network of the benchmark, with its demand.

    `link_min` and `trips` have a row per origin and a column per destination. `link_min` is the
    minutes along a link, and infinite where there is none.

    Nodes are positions in these matrices. `ids` has their names in files, by default from 1.
    `places` has a row of x and y for each, which only pictures need.
    """

    link_min: Array = attrs.field(converter=floats)
    trips: Array = attrs.field(converter=floats)
    name: str = "instance"
    ids: Array = attrs.field(converter=texts)
    places: Array | None = attrs.field(default=None, converter=optional(floats))

    @ids.default
    def _numbers_from_one(self) -> range:
        return range(1, len(self.link_min) + 1)

    def __attrs_post_init__(self) -> None:
        if not self.link_min.shape == self.trips.shape == (self.node_count,) * 2:
            raise InputError("link_min and trips must have a row and a column for each node.")
        if not np.all(self.link_min >= 0) or self.is_link.diagonal().any():
            raise InputError(
                "link_min must not be negative, and must be inf where there is no link, as from a"
                " node to itself."
            )
        if np.any(self.is_link != self.is_link.T) or np.isinf(self.shortest_min).any():
            raise InputError("The links must run both ways, and join all nodes.")
        is_count = np.isfinite(self.trips) & (self.trips >= 0)
        if not is_count.all() or self.trips.diagonal().any() or not self.trips.any():
            raise InputError("trips must count some trips, and none from a node to itself.")

    def __repr__(self) -> str:
        return f"Instance({self.name}: {self.node_count} nodes, {self.trips.sum():,.0f} trips)"

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return len(self.ids)

    @cached_property
    def is_link(self) -> Array:
        """Whether a link joins two nodes."""
        return np.isfinite(self.link_min)

    @property
    def shortest_min(self) -> Array:
        """The quickest time between two nodes along any links."""
        return self._shortest_paths[0]

    @cached_property
    def layout(self) -> Array:
        """The `places`, or without them, points whose distances are roughly the travel times."""
        if self.places is not None and np.ptp(self.places, axis=0).any():
            return self.places
        squares = (self.shortest_min + self.shortest_min.T) ** 2
        centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
        sizes, axes = np.linalg.eigh(-centred)  # classical multidimensional scaling
        return axes[:, :-3:-1] * np.sqrt(sizes[:-3:-1].clip(0))

    def shortest_path(self, origin: int, destination: int) -> list[int]:
        """Return the nodes of the quickest way along any links."""
        path, before = [destination], self._shortest_paths[1][origin]
        while path[-1] != origin:
            path.append(int(before[path[-1]]))
        return path[::-1]

    @cached_property
    def _shortest_paths(self) -> tuple[Array, Array]:
        graph = csgraph_from_dense(np.array(self.link_min), null_value=np.inf)  # 0 is a link
        return shortest_path(graph, return_predecessors=True)
