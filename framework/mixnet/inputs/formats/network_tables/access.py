"""Who may use an edge, and in which directions."""

import re

import attrs
import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.formats.network_tables.measures import each
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.streets import Streets
from mixnet.inputs.table import Column, Table, matches
from mixnet.model.arrays import Array

_FOOTWAYS = ["footway", "path", "pedestrian", "steps", "cycleway", "sidewalk", "crosswalk"]
_SLOW_USES = {"walk", "ped", "pedestrian", "foot", "bike", "bicycle"}
_OFF_STREET_USES = {"rail", "railway", "train", "tram", "subway", "ferry", "aeroway", "none"}


def footways(table: Table, road_class: Array) -> Array:
    """Return, per edge, whether vehicles are barred: by its allowed uses, or else by its class."""
    by_class = np.isin(road_class, _FOOTWAYS)
    if (uses := table.find(["allowed_uses"])) is None:
        return by_class
    return np.where(uses.missing(), by_class, _only(uses, _SLOW_USES | _OFF_STREET_USES))


def off_street(table: Table) -> Array:
    """Return, per edge, whether it is for neither road vehicles nor walkers."""
    uses = table.find(["allowed_uses"])
    return np.zeros(len(table), bool) if uses is None else _only(uses, _OFF_STREET_USES)


def two_way(table: Table, account: Account) -> Array:
    """Return, per edge, whether its row stands for the way back too."""
    both, unstated = np.zeros(len(table), bool), np.ones(len(table), bool)
    if column := table.find(["oneway", "directed"]):
        both, unstated = ~_says_yes(column) & ~column.missing(), column.missing()
    elif column := table.find(["two_way", "bidirectional"]):
        both, unstated = _says_yes(column), column.missing()
    if flag := table.find(["dir_flag"]):
        both |= unstated & (read_numbers(flag) == 0)
    if column and np.any(unstated & ~both):
        account.assume(f"An edge goes one way where '{column.name}' is empty.")
    return both


def in_use(streets: Streets, kept: Array, both_ways: Array) -> Streets:
    """Return the kept edges, with the way back along two-way ones unless that is listed itself."""
    tail, head, count = streets.from_node, streets.to_node, len(streets.ids)
    is_footway = np.isnan(streets.drive_s)
    listed, wanted = (2 * (a * count + b) + is_footway for a, b in ((tail, head), (head, tail)))
    back = kept & both_ways & ~np.isin(wanted, listed[kept])
    rows = np.append(np.flatnonzero(kept), np.flatnonzero(back))
    bends_back = [",".join(bends.split(",")[::-1]) for bends in streets.bends[back]]
    return attrs.evolve(
        streets,
        from_node=np.append(tail[kept], head[back]),
        to_node=np.append(head[kept], tail[back]),
        length_m=streets.length_m[rows],
        drive_s=streets.drive_s[rows],
        road_class=streets.road_class[rows],
        bends=np.append(streets.bends[kept], np.array(bends_back, object)),
    )


def _says_yes(column: Column) -> Array:
    no = matches(column.cells, r"(?i)no?|f|false|0|0\.0|undirected")
    yes = matches(column.cells, r"(?i)y|yes|t|true|1|1\.0|directed")
    column.refuse(~(no | yes | column.missing()), "must be yes or no.")
    return yes


def _only(uses: Column, allowed: set[str]) -> Array:
    def has_no_other(text: str) -> bool:
        return set(re.findall(r"\w+", text.lower())) <= allowed

    return ~uses.missing() & (each(has_no_other, uses.texts()) > 0)
