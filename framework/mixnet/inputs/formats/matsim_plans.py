"""MATSim plans and populations, versions 4 to 6."""

import math
from array import array
from pathlib import Path

import numpy as np
import pyproj

from mixnet.errors import InputError
from mixnet.inputs import limits
from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.crs import checked_crs, in_degrees, look_like_degrees
from mixnet.inputs.formats.matsim_day import trips_of
from mixnet.inputs.formats.matsim_terms import link_zone, stated_crs
from mixnet.inputs.trips import Points, Trips
from mixnet.inputs.xml_stream import Element, elements, root_tag
from mixnet.model.arrays import Array
from mixnet.model.plane import WGS84


def recognises(path: Path) -> bool:
    """Return whether the file holds MATSim plans."""
    return root_tag(path) in ("plans", "population")


def read(path: Path, context: DemandContext) -> Trips:
    """Read each person's trips. The second trip of person 7 gets the id 7-2."""
    account, wanted = Account(), {mode.strip().lower() for mode in context.settings.modes}
    ids: list[str] = []
    others: list[str] = []
    modes: set[str] = set()
    times_s, places, own_crs = array("d"), array("d"), None
    for element in elements(path, ("person", "attributes")):
        if element.tag == "attributes":
            own_crs = stated_crs(element) or own_crs
        for number, trip in enumerate(trips_of(element), start=1):
            modes |= trip.modes
            name = f"{element.get('id')}-{number}"
            if wanted and not wanted & trip.modes:
                others.append(name)
                continue
            ids.append(name)
            times_s.append(trip.time_s)
            places.extend((*_place(trip.origin, context), *_place(trip.destination, context)))
            account.mend("travel_time_taken_as_zero", trip.early and not math.isnan(trip.time_s))
        fix = "Take a sample of the persons first."
        limits.require_at_most(len(ids) + len(others), limits.MAX_REQUESTS, "trips", path, fix)
    _account_for_modes(path, modes, wanted, bool(ids), account)
    account.drop("other_mode", others)
    x, y = _on_network(np.reshape(places, (-1, 3)), own_crs, path, context, account)
    return Trips(
        files=(path,),
        ids=np.array(ids, object),
        origin=Points(x=x[::2], y=y[::2], crs=context.network.crs),
        destination=Points(x=x[1::2], y=y[1::2], crs=context.network.crs),
        time_s=np.array(times_s),
        dated=False,
        account=account,
    )


def _account_for_modes(
    path: Path, modes: set[str], wanted: set[str], any_kept: bool, account: Account
) -> None:
    found = ", ".join(sorted(modes))
    if not any_kept and modes:
        raise InputError(f"{path} has no trip of the modes in demand.modes. It has: {found}.")
    if not any_kept:
        raise InputError(f"{path} has no trips. A plan needs two activities with a leg between.")
    if len(modes) > 1 and not wanted:
        account.assume(f"Trips of every mode are requests ({found}). Set demand.modes to choose.")


def _place(activity: Element, context: DemandContext) -> tuple[float, float, float]:
    """Return x and y, or failing those the node at the end of the activity's link, or else -1."""
    try:
        return float(activity.get("x")), float(activity.get("y")), -1
    except ValueError:
        nodes = context.zones.get(link_zone(activity.get("link")))
        return math.nan, math.nan, next(iter(() if nodes is None else nodes), -1)


def _on_network(
    places: Array, own_crs: str | None, path: Path, context: DemandContext, account: Account
) -> tuple[Array, Array]:
    """Return the places in the network's system."""
    network, (x, y, node) = context.network, places.T
    given, linked = np.isfinite(x + y), node >= 0
    if not (given | linked).any():
        raise InputError(
            f"{path}: no activity has x and y, or a link of this network. Add the coordinates,"
            " or set network.path to the MATSim network of these plans."
        )
    if given.any():
        x[given], y[given] = _transformed(x[given], y[given], own_crs, path, context, account)
    ends = node[linked].astype(int)
    x[linked], y[linked] = network.x[ends], network.y[ends]
    account.mend("place_from_link", linked.sum())
    return x, y


def _transformed(
    x: Array, y: Array, own_crs: str | None, path: Path, context: DemandContext, account: Account
) -> tuple[Array, Array]:
    target, stated = context.network.crs, context.settings.crs
    if stated or own_crs:
        crs = checked_crs(
            stated or own_crs or "", "demand.crs" if stated else f"{path} (demand.crs)"
        )
    elif look_like_degrees(x, y) or look_like_degrees(y, x):
        crs = WGS84
        account.assume("The plans' coordinates are degrees, as their values show (demand.crs).")
    elif in_degrees(target) and np.median(np.abs(x) + np.abs(y)) > 180 + 90:
        raise InputError(
            f"{path}: the coordinates are not degrees. Set demand.crs to their system."
        )
    else:
        account.assume("The plans' coordinates are in the network's system (demand.crs).")
        return x, y
    if target is None and in_degrees(crs):
        raise InputError(
            f"{path} is in degrees, so the nodes' system must be known. Set network.crs."
        )
    if target is None:
        account.assume(f"The network is in the plans' system, {crs} (network.crs).")
        return x, y
    if in_degrees(crs) and np.median(np.abs(y)) > 90 and look_like_degrees(y, x):
        x, y = y, x
        account.mend("swapped_coordinates", len(x))
    return pyproj.Transformer.from_crs(crs, target, always_xy=True).transform(x, y)
