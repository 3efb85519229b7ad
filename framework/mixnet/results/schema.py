"""The tables of a run folder: their columns, and what each column holds."""

from enum import Enum

import pandas as pd

FORMAT_VERSION = 1


class Kind(Enum):
    """What a column holds, in the words of an error message."""

    TEXT = "text"
    NUMBER = "a number"
    NUMBER_OR_EMPTY = "a number or nothing"
    WHOLE = "a whole number"
    WHOLE_OR_EMPTY = "a whole number or nothing"

    @property
    def is_whole(self) -> bool:
        """Whether fractions are refused."""
        return self in (Kind.WHOLE, Kind.WHOLE_OR_EMPTY)

    @property
    def may_be_empty(self) -> bool:
        """Whether a value may be missing."""
        return self in (Kind.NUMBER_OR_EMPTY, Kind.WHOLE_OR_EMPTY)

    def typed(self, values: pd.Series) -> pd.Series:
        """Return the values in the pandas type of this kind."""
        dtypes = {Kind.TEXT: "str", Kind.WHOLE: "int64", Kind.WHOLE_OR_EMPTY: "Int64"}
        return values.astype(dtypes.get(self, "float64"))


def _columns(**names: str) -> dict[str, Kind]:
    return {name: Kind[kind.upper()] for kind, listed in names.items() for name in listed.split()}


TABLES = {
    "nodes": _columns(text="node", number="x y"),
    "arcs": _columns(
        text="from_node to_node", number_or_empty="drive_s", number="walk_s", whole="kept"
    ),
    "requests": _columns(text="request_id origin destination", number="time_s"),
    "legs": _columns(
        text="request_id mode service_id from_node to_node",
        number="start_s end_s",
        whole_or_empty="direction board_sequence alight_sequence",
    ),
    "lines": _columns(text="line_id node", whole="direction sequence is_stop is_open"),
    "frequencies": _columns(
        text="line_id", number="start_s end_s", whole="departures buses capacity"
    ),
    "vehicles": _columns(text="vehicle_id", whole="capacity", number="moving_s"),
    "itineraries": _columns(text="vehicle_id node", number="arrive_s depart_s", whole="load"),
    "flows": _columns(text="from_node to_node", whole="riders"),
}
"""Per table, the columns that it must have. It may have more, in any order."""

OPTIONAL_TABLES = ("flows",)
