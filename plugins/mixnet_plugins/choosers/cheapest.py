"""One line per rider, chosen for the least total cost."""

import attrs

import mixnet
from mixnet_plugins.choosers.settling import settle


@attrs.frozen
class Cheapest(mixnet.LineChooser):
    """Give each rider the line and stops, or on-demand trip, that add least to the total cost."""

    name = "cheapest"
    twin = "cheapest"

    def choose(self, problem: mixnet.ChoiceProblem) -> mixnet.Rides:
        return settle(problem, most_rides=1)
