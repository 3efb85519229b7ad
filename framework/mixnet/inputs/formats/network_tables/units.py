"""The units of lengths and times: as stated, and held against the nodes' coordinates."""

import logging

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.crs import in_degrees
from mixnet.inputs.formats.network_tables.nodes import Nodes
from mixnet.inputs.streets import KMH_PER_M_S
from mixnet.model.arrays import Array

_log = logging.getLogger(__name__)

METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}

# An edge's length over the straight line. The usual range is too narrow for two units to fit it.
_USUAL_DETOUR = (0.95, 1.5)
_POSSIBLE_DETOUR = (0.5, 3.0)
_EDGES_FOR_CERTAINTY = 20
_MAX_MEAN_SPEED_KMH = 200


@attrs.frozen(eq=False)
class Measure:
    """A value per edge, or NaN, with the unit that the files state and the place to blame."""

    values: Array
    unit: str | None
    place: str


def the_right_way_round(
    nodes: Nodes, tail: Array, head: Array, lengths: Measure, account: Account
) -> Nodes:
    """Swap latitude and longitude if only then the lengths are in step with the straight lines."""
    if not in_degrees(nodes.crs) or np.abs(nodes.x).max() > 90:
        return nodes
    as_given = np.log(_detours(lengths.values, nodes.straight_m(tail, head)))
    if len(as_given) < _EDGES_FOR_CERTAINTY:
        return nodes
    other = attrs.evolve(nodes, x=nodes.y, y=nodes.x)
    swapped = np.log(_detours(lengths.values, other.straight_m(tail, head)))
    scatter, scatter_swapped = (np.ptp(np.percentile(v, [20, 60])) for v in (as_given, swapped))
    return nodes.swapped(account) if scatter > max(0.05, 5 * scatter_swapped) else nodes


def lengths_m(
    lengths: Measure, chosen: str | None, nodes: Nodes, straight_m: Array, account: Account
) -> Array:
    """Return the lengths in metres. The unit `chosen` in the scenario is never overruled."""
    if np.isnan(lengths.values).all():
        return lengths.values
    unit, detours = chosen or lengths.unit or "m", _detours(lengths.values, straight_m)
    if nodes.is_sketch and not (chosen or lengths.unit):
        raise InputError(
            f"{lengths.place}: neither the file nor the coordinates tell the unit of these"
            " lengths. Set network.length_unit to m, km, ft or mi."
        )
    if len(detours) and not nodes.is_sketch:
        is_settled = bool(chosen or (lengths.unit and nodes.crs is None))
        fitting = _fitting_unit(lengths.place, unit, detours, is_settled, nodes.crs is not None)
        if fitting != unit:
            account.mend("length_unit", np.sum(~np.isnan(lengths.values)))
            _log.warning(
                "%s: the coordinates show that these lengths are in %s, not %s. They were read so.",
                *(lengths.place, fitting, unit),
            )
            unit = fitting
    if unit != (chosen or lengths.unit):
        account.assume(f"Lengths are in {unit}. If not, set network.length_unit.")
    return lengths.values * METRES[unit]


def times_s(
    times: Measure, chosen: str | None, usual: str, length_m: Array, account: Account
) -> Array:
    """Return the times in seconds. If no unit is stated, the `usual` one must give a real speed."""
    if (unit := chosen or times.unit) or np.isnan(times.values).all():
        return times.values * SECONDS[unit or usual]
    known = (times.values > 0) & (length_m > 0)
    if known.any():
        per_s = length_m[known].sum() / times.values[known].sum() * KMH_PER_M_S
        if per_s / SECONDS[usual] > _MAX_MEAN_SPEED_KMH:
            likely = "min" if per_s / SECONDS["min"] <= _MAX_MEAN_SPEED_KMH else "h"
            raise InputError(
                f"{times.place}: in {usual}, these times mean {per_s / SECONDS[usual]:,.0f} km/h."
                f' Set network.time_unit, probably to "{likely}".'
            )
    account.assume(f"Driving times are in {usual}. If not, set network.time_unit.")
    return times.values * SECONDS[usual]


def to_scale(nodes: Nodes, straight: Array, length_m: Array, account: Account) -> Nodes:
    """Return a sketch in metres: so large that the median edge is as long as its straight line."""
    detours = _detours(length_m, straight)
    scale = float(np.median(detours)) if len(detours) else 1.0
    account.assume(
        f"The coordinates are on a plane, in units of {scale:.4g} m, which fits the edges' lengths."
        " If they are on a map, set network.crs."
    )
    return attrs.evolve(nodes, x=nodes.x * scale, y=nodes.y * scale, is_sketch=False)


def _fitting_unit(place: str, unit: str, detours: Array, is_settled: bool, on_map: bool) -> str:
    low, median = np.percentile(detours, [25, 50])
    shortest, longest = _USUAL_DETOUR
    likely = next((u for u, m in METRES.items() if shortest <= median * m <= longest), None)
    has_proof = on_map and len(detours) >= _EDGES_FOR_CERTAINTY
    if likely and has_proof and not is_settled and low * METRES[likely] >= 0.9:
        return likely
    detour = median * METRES[unit]
    if not _POSSIBLE_DETOUR[0] <= detour <= _POSSIBLE_DETOUR[1]:
        doubt = (
            f"{place}: in {unit}, edges are {detour:.3g} times as long as the straight line between"
            " their nodes. Check network.crs, or set network.length_unit"
            + (f', probably to "{likely}".' if likely else ".")
        )
        if not is_settled:
            raise InputError(doubt)
        _log.warning("%s", doubt)
    return unit


def _detours(lengths: Array, straight: Array) -> Array:
    comparable = (lengths > 0) & (straight > 0)
    return lengths[comparable] / straight[comparable]
