"""Turn any lists of nodes into a set of routes that keeps the rules."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from mixnet.classic.instance import Instance
from mixnet.classic.rules import joined_nodes
from mixnet.errors import InputError
from mixnet.model.line_limits import LineLimits

_TRIES_PER_NODE = 200
_STEPS_PER_ROUTE = 20_000
"""A search for a long enough path gives up after so many steps, and starts elsewhere."""

_LINK_BONUS = 1e-9
"""Once all trips have a route, this makes a link that has none the next to be served."""

_NEARBY_SHARE = 0.8
"""How often the route that is led to a link is one that calls at an end of it already."""

_CANDIDATES = 6
_WORSENING_SHARE = 0.05
"""How often a change that strands more nodes is taken all the same, to get out of a corner."""


class Repair:
    """Changes little, and the same routes always in the same way, so it can serve as a decoder."""

    def __init__(self, instance: Instance, limits: LineLimits) -> None:
        self._instance, self._limits = instance, limits
        self._neighbours = [np.flatnonzero(row).tolist() for row in instance.is_link]
        self._rng = random.Random()

    def __call__(self, given: Sequence[Sequence[int]]) -> list[list[int]]:
        """Return feasible routes. Of too many, the first are kept."""
        self._rng.seed(0)
        routes: list[list[int]] = []
        for nodes in [nodes for nodes in given if nodes][: self._limits.count]:
            routes.append(self._fitted(self._along_links(nodes), Counter(chain(*routes))))
        while len(routes) < self._limits.count:
            routes.append(self._fitted(self._most_wanted(routes), Counter(chain(*routes))))
        return self._joined(routes)

    def _along_links(self, nodes: Sequence[int]) -> list[int]:
        """Fill the gaps with shortest paths, and cut out the loops. A ring loses its last link."""
        if not 0 <= min(nodes) <= max(nodes) < self._instance.node_count:
            raise ValueError(f"nodes are positions from 0 to {self._instance.node_count - 1}")
        path = [nodes[0]]
        for one, other in pairwise(nodes):
            is_link = self._instance.is_link[one, other]
            path += [other] if is_link else self._instance.shortest_path(one, other)[1:]
        kept: list[int] = []
        for node in path[: -1 if path[0] == path[-1] and len(path) > 1 else None]:
            kept = [*kept[: kept.index(node)], node] if node in kept else [*kept, node]
        return kept

    def _most_wanted(self, routes: list[list[int]]) -> list[int]:
        """Return the shortest path of the pair whose riders travel most, and have no route."""
        instance = self._instance
        wanted = instance.trips * instance.shortest_min + instance.is_link * _LINK_BONUS
        for route in routes:
            wanted[np.ix_(route, route)] = 0
        return instance.shortest_path(*divmod(int(wanted.argmax()), len(wanted)))

    def _fitted(self, path: list[int], calls: Counter[int]) -> list[int]:
        """Shorten or lengthen a path into the limits. One that cannot grow gives up its nodes."""
        path = path[: self._limits.max_nodes]
        if len(path) >= self._limits.min_nodes:
            return path
        parts = (path[:size] for size in range(len(path), 0, -1))
        anywhere = ([node] for node in range(self._instance.node_count))
        for start in chain(parts, anywhere):
            for way in start, start[::-1]:
                if found := self._grown(way, self._limits.min_nodes, calls):
                    return found
        raise InputError(
            f"No path of {self._limits.min_nodes} nodes was found along the links of"
            f" {self._instance.name}. Lower --min-nodes."
        )

    def _grown(self, start: list[int], size: int, calls: Counter[int]) -> list[int] | None:
        """Search depth first from the last node, through uncovered nodes where there are any."""

        def onward() -> Iterator[int]:
            free = [node for node in self._neighbours[path[-1]] if node not in path]
            return iter(sorted(free, key=lambda node: (calls[node] > 0, self._rng.random())))

        path = list(start)
        choices = [onward()]
        for _ in range(_STEPS_PER_ROUTE):
            if len(path) >= size or not choices:
                break
            if (node := next(choices[-1], None)) is None:
                del choices[-1], path[-1]
            else:
                path.append(node)
                choices.append(onward())
        return path if len(path) >= size else None

    def _joined(self, routes: list[list[int]]) -> list[list[int]]:
        """Lead routes to the nodes outside the largest connected part, until there are none."""
        node_count = self._instance.node_count
        joined = joined_nodes(routes)
        for _ in range(_TRIES_PER_NODE * node_count):
            if len(joined) == node_count:
                return routes
            border = [
                (near, far)
                for near in sorted(joined)
                for far in self._neighbours[near]
                if far not in joined
            ]
            changed = [self._led_to(routes, *self._rng.choice(border)) for _ in range(_CANDIDATES)]
            best = max(changed, key=lambda each: len(joined_nodes(each)))
            if len(found := joined_nodes(best)) >= len(joined) or (
                self._rng.random() < _WORSENING_SHARE
            ):
                routes, joined = best, found
        raise InputError(
            f"No {self._limits.count} routes of up to {self._limits.max_nodes} nodes were found"
            f" that join all nodes of {self._instance.name}. Raise --routes or --max-nodes."
        )

    def _led_to(self, routes: list[list[int]], inside: int, outside: int) -> list[list[int]]:
        """Return the routes with one of them changed, so that it takes this link."""
        rng, longest = self._rng, self._limits.max_nodes
        calling = [index for index, route in enumerate(routes) if {inside, outside} & set(route)]
        index = rng.choice(calling if rng.random() < _NEARBY_SHARE else range(len(routes)))
        route = routes[index][:: rng.choice((1, -1))]
        others = Counter(chain(*routes[:index], *routes[index + 1 :]))
        here, there = (outside, inside) if outside in route else (inside, outside)
        place = route.index(here) + 1 if here in route else 0
        head, tail = route[:place] or [here], route[place:] if place else []
        if tail and self._instance.is_link[there, tail[0]]:
            path = [*head, there, *tail][:: rng.choice((1, -1))][:longest]
        else:
            path = [*head, there][-rng.choice((longest, rng.randint(2, longest))) :]
            while len(path) < longest and (
                free := [
                    node
                    for node in self._neighbours[path[-1]]
                    if not others[node] and node not in path
                ]
            ):
                path.append(rng.choice(free))
        return [*routes[:index], self._fitted(path, others), *routes[index + 1 :]]
