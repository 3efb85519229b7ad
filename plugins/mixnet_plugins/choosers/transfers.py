"""Journeys over several lines, chosen for the least total cost."""

import attrs

import mixnet
from mixnet_plugins.choosers.settling import settle


@attrs.frozen
class Transfers(mixnet.LineChooser):
    """Like `cheapest`, and riders may change buses, with a walk between the stops."""

    name = "transfers"
    twin = "transfers"
    max_transfers: int = mixnet.option(
        2, "The most changes of bus in one journey.", at_least=1, at_most=2
    )

    def choose(self, problem: mixnet.ChoiceProblem) -> mixnet.Rides:
        return settle(problem, most_rides=self.max_transfers + 1)
