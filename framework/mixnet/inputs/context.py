"""What a reader of trips may need besides its file."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mixnet.inputs.demand_settings import DemandSettings
from mixnet.model.arrays import Array
from mixnet.model.network import Network

LINK = "link "
"""Starts the name of a zone that is the end of a MATSim link, which only plans refer to."""


@attrs.frozen(eq=False, kw_only=True)
class DemandContext:
    """`zones` gives, per zone that the network's files define, the nodes where its trips start.

    `columns` names the further columns of a trip file that are wanted.
    """

    settings: DemandSettings
    network: Network
    zones: Mapping[str, Array]
    max_walk_s: float
    rng: np.random.Generator
    columns: Sequence[str] = ()

    @property
    def traffic_zones(self) -> dict[str, Array]:
        """The zones that counts can refer to."""
        return {name: nodes for name, nodes in self.zones.items() if not name.startswith(LINK)}
