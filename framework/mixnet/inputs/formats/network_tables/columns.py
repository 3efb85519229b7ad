"""The names that the columns of node and edge tables go by, the likeliest first."""

from itertools import chain

NODE_IDS = ("node_id", "node_index", "node", "id", "osmid")
LON_LAT = (("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"))
X_Y = (("x", "y"), ("pos_x", "pos_y"), ("x_coord", "y_coord"), ("easting", "northing"))
SHAPES = ("geometry", "wkt", "geom")

STREET_ENDS = (
    ("from_node", "to_node"),
    ("from_node_id", "to_node_id"),
    ("from_id", "to_id"),
    ("from", "to"),
    ("source", "target"),
    ("u", "v"),
    ("a_node", "b_node"),
    ("init_node", "term_node"),
    ("start_node", "end_node"),
)
ENDS = (*STREET_ENDS, ("start", "end"), ("origin", "destination"))
CLASSES = ("road_class", "highway", "fclass", "road_type", "facility_type", "link_type")
SPEED_LIMITS = ("maxspeed", "speed_limit")
OF_TRIPS = ("demand", "trips", "count", "total", "rq_time", "request_time", "request_id", "trip_id")

UNITS = {
    "s": ("s", "sec", "seconds"),
    "min": ("min", "minutes"),
    "h": ("h", "hr", "hours"),
    "m": ("m", "meter", "metre", "meters", "metres"),
    "km": ("km", "kilometer", "kilometre", "kilometers", "kilometres"),
    "ft": ("ft", "foot", "feet"),
    "mi": ("mi", "mile", "miles"),
    "km/h": ("kmh", "kph", "kmph"),
    "mph": ("mph",),
    "m/s": ("mps", "ms"),
}


def _with_units(names: tuple[str, ...], *units: str) -> dict[str, str | None]:
    """Map each name to the unit that it states. Bare names state none, and come last."""
    stated = {f"{name}_{word}": unit for unit in units for word in UNITS[unit] for name in names}
    return {**stated, **dict.fromkeys(names)}


TIMES = _with_units(
    ("travel_time", "drive_time", "free_flow_time", "time", "duration", "drive"), "s", "min", "h"
)
del TIMES["drive"]
LENGTHS = _with_units(("length", "distance"), "m", "km", "ft", "mi")
SPEEDS = _with_units(("speed", "free_speed", "free_flow_speed"), "km/h", "mph", "m/s")

OF_NODES = tuple(chain(NODE_IDS, *LON_LAT, *X_Y, SHAPES))
OF_EDGES = tuple(chain(*ENDS, TIMES, LENGTHS, SPEEDS))
