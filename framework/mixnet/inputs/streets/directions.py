"""Which ways an edge leads, from the many codes for that."""

import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.columns.roles import Columns, Role
from mixnet.inputs.streets import roles
from mixnet.inputs.tables.table import Column, name_key
from mixnet.model.arrays import Array

FORWARD, BACKWARD, BOTH, CLOSED, _UNSTATED, _UNREADABLE = range(6)


def _codes(words_by_way: dict[int, str]) -> dict[str, int]:
    return {word: way for way, words in words_by_way.items() for word in words.split()}


_PLAIN = _codes(
    {
        FORWARD: "forward forwards ft ab with oneway directed",
        BACKWARD: "backward backwards reverse against tf ba -1",
        BOTH: "both b bothways twoway tw bidirectional undirected alternating unknown",
        CLOSED: "closed nv reversible",
    }
)
_YES, _NO = "yes y true t 1", "no n false f 0"
_BY_ROLE = {
    roles.ONE_WAY.name: _PLAIN | _codes({FORWARD: _YES, BOTH: _NO}),
    roles.TWO_WAY.name: _PLAIN | _codes({BOTH: _YES, FORWARD: _NO}),
    roles.DIRECTION.name: _PLAIN | _codes({FORWARD: "f 1", BACKWARD: "t r", BOTH: "0 2"}),
}
_GEOFABRIK = _codes({FORWARD: "f", BACKWARD: "t"})


def read_directions(columns: Columns, tail: Array, head: Array, whole_streets: bool) -> Array:
    """Return FORWARD, BACKWARD, BOTH or CLOSED for each edge."""
    way, column = np.full(len(tail), _UNSTATED), None
    candidates = sorted(
        (roles.ONE_WAY, roles.TWO_WAY, roles.DIRECTION), key=lambda role: not columns.stated(role)
    )
    for role in candidates:
        found = columns.peek(role)
        if found and (way == _UNSTATED).any():
            ways = _ways(found, role, columns)
            if role is roles.DIRECTION and not found.is_stated and _UNREADABLE in ways:
                continue  # points of the compass, perhaps
            found.refuse(
                ways == _UNREADABLE,
                "must be yes or no, or one of forward, backward and both.",
            )
            way, column = np.where(way == _UNSTATED, ways, way), column or found
            columns.use(found, role)
        elif found and name_key(found.name) == "dirflag":
            columns.excuse(found)
    unstated = way == _UNSTATED
    if unstated.any():
        way[unstated] = _where_unstated(column, way, tail, head, whole_streets, columns.account)
    return way


def _ways(column: Column, role: Role, columns: Columns) -> Array:
    words = set(column.each(_word, object)[~column.missing()])
    codes, account = _BY_ROLE[role.name], columns.account
    if name_key(column.name) == "dirflag":  # GMNS: 1 and -1 say only which way the shape runs
        codes = _codes({FORWARD: "1 -1", BOTH: "0"})
    elif words & {"ft", "tf"}:  # ESRI's codes
        codes = codes | _codes({CLOSED: "n"})
    elif role is roles.ONE_WAY and words & {"f", "t"}:
        if words - {"f", "t"} or columns.table.find(["fclass"]):
            codes = codes | _GEOFABRIK
        elif not column.is_stated and name_key(column.name) != "directed":
            account.warn(
                f"{column.place}: T and F are read as true and false. If they mean against and"
                f" forward, as Geofabrik's do: {columns.how_to(column, roles.DIRECTION)}."
            )
    elif role is roles.DIRECTION and not column.is_stated and words <= {"0", "1", "2"} and words:
        account.warn(
            f"{column.place}: 1 is read as one way, and 0 and 2 as both ways."
            f" {columns.how_to(column, role)} to confirm that, or give it the role ignore."
        )
    if lost := int(np.sum(column.texts() == "unknown")) if "unknown" in words else 0:
        account.mend("one_way_without_direction", lost)
        account.assume("One-way edges whose direction is unknown go both ways.")
    ways = column.each(lambda text: codes.get(_word(text), _UNREADABLE), int)
    return np.where(column.missing(), BOTH if words & {"ft", "tf"} else _UNSTATED, ways)


def _word(text: str) -> str:
    """Of a list, which OSMnx makes of merged ways, one true item is enough."""
    if text.startswith("["):
        return "true" if "true" in text.lower() else "false"
    return "-1" if text in ("-1", "-1.0") else name_key(text.removesuffix(".0"))


def _where_unstated(
    column: Column | None,
    way: Array,
    tail: Array,
    head: Array,
    whole_streets: bool,
    account: Account,
) -> int:
    """An empty `oneway` means no, as in OpenStreetMap, unless the table lists the ways back."""
    unstated, size = way == _UNSTATED, max(tail.max(), head.max()) + 1
    is_oneway = column is not None and "oneway" in name_key(column.name)
    is_listed_back = np.isin(head * size + tail, tail * size + head)
    if not (whole_streets or is_oneway) or is_listed_back[unstated].mean() > 0.5:
        meaning = FORWARD
    else:
        # Where only the two-way streets are marked, the rest cannot be two-way too.
        meaning = FORWARD if set(way[~unstated]) == {BOTH} and not whole_streets else BOTH
    ways = "both ways" if meaning == BOTH else "one way"
    if column:
        account.assume(f"An edge goes {ways} where '{column.name}' is empty.")
    elif whole_streets:
        account.assume(f"Each line goes {ways}. If not, add a column 'oneway'.")
    return meaning
