"""All that the kernels of a sketch read and write."""

from typing import NamedTuple

import numpy as np

from mixnet.estimate.catchments import Catchments
from mixnet.estimate.drafts import Draft
from mixnet.estimate.frequencies import Services, Terms
from mixnet.estimate.junctions import Junctions
from mixnet.estimate.ledger import JOURNEY, Ledger
from mixnet.estimate.on_demand import Curve
from mixnet.estimate.riders import Riders, Streets, TickPrices
from mixnet.estimate.slots import Slots
from mixnet.model.arrays import Array

_MARGINS = np.dtype([(name, np.float64) for name in ("per_busy_s", "per_feeder_leg", "per_ride")])
"""What the operator expects an on-demand trip to cost, and a seat on a bus, in ticks."""


class Twin(NamedTuple):
    """How the scenario's chooser and residual server decide, in outline."""

    takes_first_line: bool
    weighs_on_demand: bool
    has_transfers: bool
    has_feeders: bool
    feeds_all: bool
    has_second_choices: bool
    has_choice: bool = False

    @staticmethod
    def of_travellers(*, has_transfers: bool) -> "Twin":
        """Travellers who choose take the journey that costs them least, if they take any."""
        return Twin(False, False, has_transfers, False, False, has_transfers, True)

    @staticmethod
    def of(chooser: str, residual: str) -> "Twin":
        """Read the `twin` of the two plugins."""
        is_first, transfers = chooser == "first", chooser == "transfers"
        feeders, feeds_all = residual != "direct", residual == "feeder"
        weighs = not is_first and not feeds_all
        return Twin(is_first, weighs, transfers, feeders, feeds_all, transfers or feeders)


class Setting(NamedTuple):
    """What all sketches of one city share. `walkers_cost` is that of the trips with no vehicle."""

    riders: Riders
    streets: Streets
    prices: TickPrices
    terms: Terms
    twin: Twin
    walkers_cost: float


class SketchTables(NamedTuple):
    """Pass this to `price_line`, `revise_line` and `take_out`. Its fields are not public.

    Each rider has a journey, and their `own_cost` of it. The last of the `journeys` is
    room for a new one, and `found` for a list of riders. `is_choosing` marks those who choose
    afresh. `without_direct` holds a count, and then the riders who have no direct ride.
    `prices_left` is what remains of the sketch's budget.
    """

    riders: Riders
    streets: Streets
    prices: TickPrices
    terms: Terms
    twin: Twin
    walkers_cost: float
    curve: Curve
    slots: Slots
    catchments: Catchments
    junctions: Junctions
    ledger: Ledger
    services: Services
    draft: Draft
    journeys: Array
    own_cost: Array
    found: Array
    is_choosing: Array
    without_direct: Array
    margins: Array
    prices_left: Array

    @staticmethod
    def empty(setting: Setting, curve: Curve, slot_count: int, most_nodes: int) -> "SketchTables":
        """Return tables without lines, in which nobody has a journey yet."""
        count, period_count = len(setting.riders.trips), len(setting.terms.length_s)
        node_count = len(setting.riders.road_node)
        slots = Slots.empty(slot_count, most_nodes, node_count, period_count)
        ledger, journeys = Ledger.empty(slots, curve), np.zeros(count + 1, JOURNEY)
        journeys["slot"] = journeys["slot_again"] = -1
        return SketchTables(
            *setting,
            curve,
            slots,
            Catchments.empty(slot_count, count),
            Junctions.empty(slots, len(setting.streets.xy_m)),
            ledger,
            Services.empty(slot_count, period_count),
            Draft.empty(slots, ledger, node_count, count),
            journeys,
            own_cost=np.zeros(count, np.int64),
            found=np.zeros(count + 1, np.uint32),
            is_choosing=np.zeros(count, bool),
            without_direct=np.zeros(count + 2, np.uint32),
            margins=np.zeros(1, _MARGINS),
            prices_left=np.zeros(1, np.int64),
        )

    def with_own_journeys(self) -> "SketchTables":
        """Return tables with the same lines, whose journeys and buses can change by themselves."""
        return self._replace(
            ledger=Ledger(*map(np.copy, self.ledger)),
            services=Services(*map(np.copy, self.services)),
            journeys=self.journeys.view(np.uint8).copy().view(JOURNEY),  # far quicker as bytes
            own_cost=self.own_cost.copy(),
            without_direct=self.without_direct.copy(),
        )
