"""MATSim plans and populations, versions 4 to 6."""

from __future__ import annotations

import math
from array import array
from typing import Any

import numpy as np

import mixnet
from mixnet_plugins.readers.matsim.day import trips_of
from mixnet_plugins.readers.matsim.terms import free_attributes, stated_crs

_NUMBERS = ("(time_s)", "(origin_x)", "(origin_y)", "(destination_x)", "(destination_y)")
# The attributes of a person, as MATSim itself and eqasim call them.
_TRAITS = {
    "(has_car)": ("carAvail", "carAvailability", "car_avail"),
    "(has_bike)": ("bikeAvail", "bikeAvailability", "bicycleAvailability"),
    "(income)": ("income", "householdIncome", "hhIncome"),
}
_TEXTS = ("(id)", "(mode)", "(observed_mode)", "(origin_link)", "(destination_link)", *_TRAITS)


class MatsimPlansReader(mixnet.DemandReader):
    """Read each person's trips. The second trip of person 7 gets the id 7-2."""

    name = "mixnet-matsim"
    formats = "MATSim plans"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.TripTable | None:
        if source.root_tag() not in ("plans", "population"):
            return None
        numbers, texts, lines, crs = array("d"), [], [], None
        for element in source.elements(("person", "attributes")):
            if element.tag == "attributes":
                crs = stated_crs(element) or crs
            traits = _traits(element)
            for number, trip in enumerate(trips_of(element), start=1):
                numbers.extend((trip.time_s, *_point(trip.origin), *_point(trip.destination)))
                links = trip.origin.get("link"), trip.destination.get("link")
                modes = (",".join(sorted(m)) for m in (trip.modes | trip.routing_modes, trip.modes))
                texts.append((f"{element.get('id')}-{number}", *modes, *links, *traits))
                lines.append(trip.origin.line)
                source.mend("travel_time_taken_as_zero", trip.early and not math.isnan(trip.time_s))
            source.require_size(trips=len(texts))
        if not texts:
            raise mixnet.InputError(
                f"{source.path} has no trips. A plan needs two activities with a leg between."
            )
        columns: dict[str, Any] = dict(zip(_TEXTS, zip(*texts, strict=True), strict=True))
        columns |= zip(_NUMBERS, np.reshape(numbers, (-1, len(_NUMBERS))).T, strict=True)
        return mixnet.TripTable(mixnet.Table.of(source.path, columns, lines), crs=crs)


def _traits(person: Any) -> list[str]:
    """Before version 6, these are attributes of the XML element itself."""
    free = free_attributes(person)
    return [
        next(filter(None, (free.get(name) or person.get(name) for name in names)), "")
        for names in _TRAITS.values()
    ]


def _point(activity: Any) -> tuple[float, float]:
    try:
        return float(activity.get("x")), float(activity.get("y"))
    except ValueError:
        return math.nan, math.nan
