"""Which column of a file of zones holds the ids that the trips use."""

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.columns.ids import find_ids
from mixnet.inputs.columns.roles import Columns, Role, has_word
from mixnet.inputs.tables.numbers import read_numbers
from mixnet.inputs.tables.table import Column

ZONE = Role(
    "zone", ("stop_id", "zone_id", "zone", "taz", "taz_id", "stop", "station_id", "location_id")
)
_PLACE_WORDS = "zone taz stop station location tract geoid district"
_ZONE_WORDS = f"{_PLACE_WORDS} id code no nr name"
_ROW_NUMBERS = "objectid fid oid gid feature index"
_NO_IDS = "x y lon lat lng longitude latitude node geometry"


@attrs.frozen(eq=False)
class _Candidate:
    """`rows` has the row that each of the trips' ids would stand for, or -1."""

    column: Column
    rows: np.ndarray

    @property
    def known(self) -> int:
        return int(np.sum(self.rows >= 0))

    @property
    def rank(self) -> int:
        """Usual names come first, in their order, then names that speak of ids, then the rest."""
        column, usual = self.column, len(ZONE.usual)
        if match := ZONE.match(column.name):
            return match[0]
        numbers = read_numbers(column)
        is_counter = numbers[0] in (0, 1) and np.all(np.diff(numbers) == 1)
        if has_word(column, _ROW_NUMBERS) and is_counter:
            return usual + 2
        is_vague = is_counter and not has_word(column, _PLACE_WORDS)
        return usual + (is_vague or not has_word(column, _ZONE_WORDS))


def zone_ids(columns: Columns, wanted: Column) -> Column:
    """Return the column with the likeliest name, among those that know many of the `wanted` ids."""
    if chosen := columns.stated(ZONE):
        return columns.use(chosen, ZONE)
    candidates = [
        _Candidate(column, find_ids(wanted, column.labels(), either_way=True)[0])
        for column in columns.free()
        if ZONE.match(column.name) or (not has_word(column, _NO_IDS) and _may_be_ids(column))
    ]
    if not candidates:
        raise columns.table.lacks("column of zone or stop ids", "Name it in demand.zone_column.")
    most = max(candidate.known for candidate in candidates)
    likely = sorted(
        (candidate for candidate in candidates if 2 * candidate.known >= most),
        key=lambda candidate: (candidate.rank, -candidate.known),
    )
    best = likely[0]
    for other in likely[1:]:
        is_equal = (other.rank, other.known) == (best.rank, best.known)
        if is_equal and not np.array_equal(other.rows, best.rows):
            raise InputError(
                f"{columns.table.path}: '{best.column.name}' and '{other.column.name}' both hold"
                " the trips' ids, for different zones. Set demand.zone_column to one of them."
            )
    return columns.use(best.column, ZONE)


def _may_be_ids(column: Column) -> bool:
    """A zone may take several rows, but with no telling name most values must differ."""
    return has_word(column, _ZONE_WORDS) or 2 * len(column.cells.unique()) > len(column.cells)
