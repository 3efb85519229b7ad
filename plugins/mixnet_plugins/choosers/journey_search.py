"""The cheapest journey of up to three rides, within the limits on walks and on the detour.

A pass backwards from the destination finds the cost to go without the detour limit. It guides an
A* search from the origin, whose labels also carry the time driven, and so keep to that limit.
"""

import heapq
from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array, in_parallel, kernel, leaf_kernel
from mixnet_plugins.choosers.layout import Places, longest_drive_s, no_journeys, surroundings


class Fares(NamedTuple):
    """A ride from the place `on` to `off` costs `board[period, on] + alight[period, off]`."""

    board: Array
    alight: Array


class Stops(NamedTuple):
    """The nodes at which some line is open, numbered. `of_place` is -1 at the other places.

    Stop `s` has the `place`s from `first_place[s]` up to `first_place[s + 1]`. Node `u` has the
    stops `near` it, nearest first and with their `walk_cost`, from `first_near[u]` on likewise.
    """

    node: Array
    of_place: Array
    first_place: Array
    place: Array
    first_near: Array
    near: Array
    walk_cost: Array

    @staticmethod
    def of(problem: mixnet.ChoiceProblem, places: Places) -> "Stops":
        """Return the stops of these places."""
        node = np.unique(places.node[places.is_open])
        of_place = np.where(places.is_open, np.searchsorted(node, places.node), -1)
        place = np.argsort(of_place, kind="stable")
        first_place = np.searchsorted(of_place[place], np.arange(len(node) + 1))
        stop, end, cost = surroundings(problem, node)
        order = np.lexsort((cost, end))
        first_near = np.searchsorted(end[order], np.arange(problem.network.node_count + 1))
        return Stops(node, of_place, first_place, place, first_near, stop[order], cost[order])

    def least_walk_cost(self, nodes: Array) -> Array:
        """Return the cost of the walk to the nearest stop, infinite where none is in reach."""
        first = self.first_near[nodes]
        least = np.append(self.walk_cost, np.inf)[first]
        return np.where(first < self.first_near[nodes + 1], least, np.inf)


def cheapest_journeys(
    problem: mixnet.ChoiceProblem,
    places: Places,
    stops: Stops,
    fares: Fares,
    period: Array,
    limit: Array,
    most_rides: int,
) -> tuple[Array, Array]:
    """Return each rider's cheapest journey, and what its walks and transfers cost.

    A rider gets none, at infinite cost, unless it costs less than their `limit`.
    """
    demand, riders = problem.demand, np.flatnonzero(limit > 0)
    riders = riders[np.lexsort((-limit[riders], period[riders], demand.destination[riders]))]
    columns = demand.origin, demand.destination, period, longest_drive_s(problem), limit
    trips = tuple(column[riders] for column in columns)
    found, found_cost = no_journeys(len(riders)), np.empty(len(riders))
    penalty = float(problem.rules.costs.riders(transfers=1))

    def search(start: int, stop: int) -> None:
        to_go = np.empty((2 * most_rides, len(places.node)))
        some = tuple(column[start:stop] for column in trips)
        answers = found[start:stop], found_cost[start:stop]
        _search_all(places, stops, fares, penalty, some, to_go, *answers)

    in_parallel(search, len(riders), chunk=256)
    journeys, cost = no_journeys(len(demand)), np.full(len(demand), np.inf)
    journeys[riders], cost[riders] = found, found_cost
    return journeys, cost


@kernel
def _search_all(
    places: Places,
    stops: Stops,
    fares: Fares,
    penalty: float,
    trips: tuple[Array, ...],
    to_go: Array,
    journeys: Array,
    cost: Array,
) -> None:
    """Trips with one destination and period share a backward pass. Their highest limit is first."""
    origin, destination, period, longest_s, limit = trips
    for t in range(len(origin)):
        prices = fares.board[period[t]], fares.alight[period[t]], penalty
        if t == 0 or destination[t] != destination[t - 1] or period[t] != period[t - 1]:
            _fill_to_go(places, stops, prices, destination[t], limit[t], to_go)
        trip = origin[t], longest_s[t], limit[t]
        cost[t] = _search(places, stops, prices, trip, to_go, journeys[t])


@kernel
def _fill_to_go(
    places: Places,
    stops: Stops,
    prices: tuple[Array, Array, float],
    destination: int,
    limit: float,
    to_go: Array,
) -> None:
    """Fill in lower bounds on the cost that remains, wherever that is under `limit`.

    Row `2 k` goes by place, before boarding ride `k`. Row `2 k + 1` goes by stop, after that ride.
    The last such row is the walk to the destination.
    """
    board, alight, penalty = prices
    after, boarding = np.full(len(stops.node), np.inf), np.full(len(stops.node), np.inf)
    for row in range(stops.first_near[destination], stops.first_near[destination + 1]):
        after[stops.near[row]] = stops.walk_cost[row]
    for ride in range(len(to_go) // 2 - 1, -1, -1):
        onward, run = np.inf, -1
        for place in range(len(places.run) - 1, -1, -1):
            if places.run[place] != run:
                onward, run = np.inf, places.run[place]
            to_go[2 * ride, place] = board[place] + onward
            if stops.of_place[place] >= 0:
                onward = min(onward, alight[place] + after[stops.of_place[place]])
        for stop in range(len(after)):
            to_go[2 * ride + 1, stop] = after[stop]
        if ride:
            _walk_back(stops, to_go[2 * ride], penalty, limit, boarding, after)


@leaf_kernel
def _walk_back(
    stops: Stops, by_place: Array, penalty: float, limit: float, boarding: Array, after: Array
) -> None:
    """Lower `after` by transfers to the stops where `boarding` has become cheaper."""
    for stop, node in enumerate(stops.node):
        least = np.inf
        for row in range(stops.first_place[stop], stops.first_place[stop + 1]):
            least = min(least, by_place[stops.place[row]] + penalty)
        if least >= boarding[stop]:
            continue
        boarding[stop] = least
        for row in range(stops.first_near[node], stops.first_near[node + 1]):
            if least + stops.walk_cost[row] >= limit:
                break
            after[stops.near[row]] = min(after[stops.near[row]], least + stops.walk_cost[row])


@kernel
def _search(
    places: Places,
    stops: Stops,
    prices: tuple[Array, Array, float],
    trip: tuple[int, float, float],
    to_go: Array,
    journey: Array,
) -> float:
    """Write the cheapest journey, and return the cost of its walks and transfers.

    A label has a step, which is a row of `to_go`. Labels of one step and place leave the queue
    cheapest first, so a later one matters only if it has driven less.
    """
    (board, alight, penalty), (origin, longest_s, limit) = prices, trip
    least_s = np.full(to_go.shape, np.inf)
    # A label: step, place, the label before, cost, time driven, cost on foot and of transfers.
    labels = [(-1, -1, -1, 0.0, 0.0, 0.0)]
    queue = [(0.0, 0)]
    best = -1
    while queue and queue[0][0] < limit:
        label = heapq.heappop(queue)[1]
        step, place, _, cost, driven_s, on_foot = labels[label]
        if label:
            if driven_s >= least_s[step, place]:
                continue
            least_s[step, place] = driven_s
        if step % 2 == 0:
            for off in range(place + 1, len(places.run)):
                total_s = driven_s + places.offset_s[off] - places.offset_s[place]
                if places.run[off] != places.run[place] or total_s > longest_s:
                    break
                stop, total = stops.of_place[off], cost + board[place] + alight[off]
                if stop < 0 or stop == stops.of_place[place]:
                    continue
                if total + to_go[step + 1, stop] < limit and total_s < least_s[step + 1, off]:
                    heapq.heappush(queue, (total + to_go[step + 1, stop], len(labels)))
                    labels.append((step + 1, off, label, total, total_s, on_foot))
                    if total + to_go[-1, stop] < limit:
                        limit, best = total + to_go[-1, stop], len(labels) - 1
        elif step + 1 < len(to_go):
            node = places.node[place] if label else origin
            for row in range(stops.first_near[node], stops.first_near[node + 1]):
                stop, change = stops.near[row], stops.walk_cost[row] + penalty * (label > 0)
                for index in range(stops.first_place[stop], stops.first_place[stop + 1]):
                    on, total = stops.place[index], cost + change
                    if total + to_go[step + 1, on] < limit and driven_s < least_s[step + 1, on]:
                        heapq.heappush(queue, (total + to_go[step + 1, on], len(labels)))
                        labels.append((step + 1, on, label, total, driven_s, on_foot + change))
    if best < 0:
        return np.inf
    on_foot = labels[best][5] + to_go[-1, stops.of_place[labels[best][1]]]
    while best:
        step, place, best = labels[best][:3]
        journey[step // 2, step % 2] = place
    return float(on_foot)
