"""Time mixnet's matrix for some minutes, with its code loaded: the quickest of three turns."""

import json
import sys
import time

import numpy as np

from mixnet.inputs.demand_settings import DemandSettings
from mixnet.journeys.travel_times import TimetableSearch, TravelTimes
from mixnet.studies.matrix.offer import Offer
from mixnet.studies.matrix.places import read_doors


def main(scenario: str, places: str, at_s: str, minutes: str) -> None:
    start_s, turns_s = int(at_s) + 60.0 * np.arange(int(minutes)), []
    offer = Offer.of(scenario, {}, start_s[-1])
    _, doors = read_doors(offer.scenario, offer.network, places, DemandSettings())
    for _ in range(3):
        search = TimetableSearch(offer.network, offer.routes, offer.scenario.rules.limits)
        before_s = time.process_time()
        TravelTimes(search, doors, start_s).minutes()
        turns_s.append(time.process_time() - before_s)
    print(json.dumps({"search_s": min(turns_s)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
