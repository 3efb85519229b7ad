"""From the riders who get on and off at each stop to what they ask of a line's buses."""

import numpy as np

from mixnet.estimate.frequencies import Services, Terms
from mixnet.estimate.ledger import CHANGE, KEPT, OFF, ON
from mixnet.estimate.slots import Slots
from mixnet.estimate.unevenness import wait_factor
from mixnet.jit import leaf_kernel, uint32
from mixnet.model.arrays import Array


@leaf_kernel
def sum_up(services: Services, slots: Slots, moves: Array, terms: Terms, slot: int) -> None:
    """Fill in the periods of a slot from the ledger's `moves`, with their change.

    Riders come at random, so a bus finds nobody at a stop with the chance `exp(-riders per bus)`.
    Near the expected frequency, the halts are then some that every bus makes, and some that are
    made for a lone rider, whichever bus that takes.
    """
    line, stops, share = slots.lines[slot], slots.stops[slot], terms.rider_share
    for number, period in enumerate(services.periods[slot]):
        kept, change = moves[KEPT, slot, number], moves[CHANGE, slot, number]
        share_of_one_bus = share / period.expected_departures
        boarded = load = peak = twice_held = 0
        ridden_s = regular = lone = passing_regular = passing_lone = 0.0
        for stop in range(line.stop_count):
            boarding, alighting = 2 * uint32(stop) + ON, 2 * uint32(stop) + OFF
            on, off = kept[boarding] + change[boarding], kept[alighting] + change[alighting]
            if terms.stop_loss_s and on + off:
                per_bus = (on + off) * share_of_one_bus
                exp_series = 1 + per_bus * (1 + per_bus * (1 / 2 + per_bus * (1 / 6)))
                nobody = 1 / exp_series
                by_every_bus, for_one = 1 - nobody * (1 + per_bus), nobody * (on + off)
                regular, lone = regular + by_every_bus, lone + for_one
                passing_regular += (load - off) * by_every_bus
                passing_lone += (load - off) * for_one
            twice_held += (on + off) * (2 * load + on - off)
            ridden_s += (off - on) * np.float64(stops[uint32(stop)].offset_s)
            boarded, load = boarded + on, load + on - off
            peak = max(peak, load)
        riders, ridden_s, lone = share * boarded, share * ridden_s, share * lone
        passing_regular, passing_lone = share * passing_regular, share**2 * passing_lone
        loss_s, own_dwell_s = terms.stop_loss_s, 2 * terms.dwell_s * riders
        period.riders, period.peak = riders, share * peak
        period.cycle_s = line.cycle_s + loss_s * regular
        period.stopped_s = own_dwell_s + loss_s * lone
        period.own_cost = ridden_s + own_dwell_s + loss_s * (riders + passing_regular)
        period.own_cost *= terms.ride_price
        period.halts_cost = period.own_cost - terms.ride_price * ridden_s
        period.shared_cost = terms.wait_price * riders * terms.length_s[number] / 2
        if terms.runs_timetable:
            period.shared_cost *= wait_factor(period.stopped_s / terms.length_s[number])
        period.shared_cost += terms.ride_price * terms.dwell_s * share**2 * twice_held / 2
        period.shared_cost += terms.ride_price * loss_s * passing_lone
