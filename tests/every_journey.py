"""Find the cheapest journey by trying them all, with no code of the search."""

import numpy as np

from line_problems import all_drives_s, all_walks_s, possible_rides


class EveryJourney:
    """A *ride* here is on one bus, or on two that meet at the start of a loop."""

    def __init__(self, city, routes, prices):
        self.city, self.prices, rows = city, prices, []
        self.walk_s, self.drive_s = all_walks_s(city), all_drives_s(city)
        for line, route in enumerate(routes):
            on, off, ride_s = possible_rides(route)
            rides = list(zip(route.nodes[on], route.nodes[off], ride_s, strict=True))
            rows += [(line, *ride, 1) for ride in rides]
            if route.is_loop:
                to_end, from_start = off == len(route.nodes) - 1, on == 0
                for a, b in np.argwhere(to_end[:, None] & from_start):
                    (here, _, first_s), (_, there, second_s) = rides[a], rides[b]
                    if off[b] < on[a] and here != there:
                        rows.append((line, here, there, first_s + second_s, 2))
        self.line, self.on, self.off, self.ride_s, self.buses = map(
            np.array, zip(*rows, strict=True)
        )

    def least(self, request, kind, *, line=None, most_rides=3, feeds_far=False):
        city, prices = self.city, self.prices
        origin, destination = city.demand.origin[request], city.demand.destination[request]
        wait_s = prices.wait_s
        if np.ndim(wait_s):
            wait_s = wait_s[self.line, city.period[request]]
        fare = prices.wait * wait_s * self.buses + prices.ride * self.ride_s
        if line is not None:
            fare = np.where(self.line == line, fare, np.inf)
        longest_s = city.direct_s[request] + city.rules.limits.max_delay_s
        if kind == "transfers":
            return self._with_transfers(origin, destination, fare, longest_s, most_rides)
        access, egress = (
            prices.walk * self.walk_s[door, stops]
            for door, stops in ((origin, self.on), (destination, self.off))
        )
        if kind == "line":
            return np.min((access + fare + egress)[self.ride_s <= longest_s], initial=np.inf)
        direct_s = self.drive_s[city.roads.nearest[origin], city.roads.nearest[destination]]
        most_s = min(direct_s, city.direct_s[request]) / (2 if kind == "fed_both" else 1)
        most_s = np.inf if feeds_far else most_s
        if kind != "fed_after":
            access = self._fed(origin, self.on, self.drive_s, most_s)
        if kind != "fed_before":
            egress = self._fed(destination, self.off, self.drive_s.T, most_s)
        return np.min(access + fare + egress)

    def _fed(self, door, stops, drive_s, most_s):
        roads, prices = self.city.roads, self.prices
        fed_s = drive_s[roads.nearest[door], stops]
        cost = prices.walk * roads.nearest_walk_s[door] + prices.on_demand * fed_s + prices.transfer
        allowed = np.isinf(self.walk_s[door, stops]) & (fed_s > 0) & (fed_s <= most_s)
        return np.where(allowed, cost, np.inf)

    def _with_transfers(self, origin, destination, fare, longest_s, most_rides):
        at, cost, driven_s, buses = np.array([origin]), np.zeros(1), np.zeros(1), np.zeros(1)
        best, walk = np.inf, self.prices.walk
        for count in range(most_rides):
            fits = np.isfinite(self.walk_s[at][:, self.on])
            fits &= driven_s[:, None] + self.ride_s <= longest_s
            before, ride = np.nonzero(fits & (buses[:, None] + self.buses <= most_rides))
            change = walk * self.walk_s[at[before], self.on[ride]] + self.prices.transfer * bool(
                count
            )
            cost, driven_s = (
                cost[before] + change + fare[ride],
                driven_s[before] + self.ride_s[ride],
            )
            at, buses = self.off[ride], buses[before] + self.buses[ride]
            best = np.min(cost + walk * self.walk_s[at, destination], initial=best)
        return best
