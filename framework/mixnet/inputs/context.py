"""What a reader of trips may need besides its file."""

from collections.abc import Mapping

import attrs
import numpy as np

from mixnet.inputs.demand_settings import DemandSettings
from mixnet.model.arrays import Array
from mixnet.model.network import Network


@attrs.frozen(eq=False, kw_only=True)
class DemandContext:
    """`zones` gives, per zone that the network's files define, the nodes where its trips start."""

    settings: DemandSettings
    network: Network
    zones: Mapping[str, Array]
    max_walk_s: float
    rng: np.random.Generator
