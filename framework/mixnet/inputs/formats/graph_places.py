"""Where a graph's nodes lie, and in which coordinate system."""

import re
from typing import Self

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.crs import checked_crs, in_degrees, look_like_degrees
from mixnet.inputs.formats.graph_records import Records, items
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.model.arrays import Array
from mixnet.model.plane import WGS84, to_metres

_LON_LAT = (("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"))
_X_Y = (("x", "y"), ("pos_x", "pos_y"), ("x_coord", "y_coord"), ("easting", "northing"))

# Lengths prove a swap if this many edges scatter this widely about their straight lines, on a
# scale of logarithms, and this many times less once the axes are swapped.
_PROOF_EDGES, _PROOF_SCATTER, _PROOF_FACTOR = 20, 0.1, 3


@attrs.frozen(eq=False)
class Places:
    """The nodes' coordinates. Without a system they are metres on a plane."""

    x: Array
    y: Array
    crs: str | None

    def straight_m(self, tail: Array, head: Array) -> Array:
        """Return the straight distance between pairs of nodes."""
        xy_m = to_metres(self.x, self.y, self.crs, like=(self.x, self.y))
        return np.hypot(*(xy_m[tail] - xy_m[head]).T)

    def unswapped(self, tail: Array, head: Array, lengths: Array, account: Account) -> Self:
        """Swap longitude and latitude if the edges' lengths, in any unit, show that they were."""
        if not in_degrees(self.crs) or np.abs(self.x).max() > 90:
            return self
        other = attrs.evolve(self, x=self.y, y=self.x)
        straight_m = np.array([places.straight_m(tail, head) for places in (self, other)])
        usable = (lengths > 0) & (straight_m > 0).all(axis=0)
        if usable.sum() < _PROOF_EDGES:
            return self
        detour = np.log(lengths[usable] / straight_m[:, usable])
        as_given, swapped = np.ptp(np.quantile(detour, [0.1, 0.6], axis=1), axis=0)
        if as_given < max(_PROOF_SCATTER, _PROOF_FACTOR * swapped):
            return self
        account.mend("swapped_coordinates", len(self.x))
        return other


def place_nodes(
    nodes: Records, own_crs: object, settings: NetworkSettings, account: Account
) -> Places:
    """Return the nodes' places. `network.crs` outranks the system that the source names."""
    crs = _declared_crs(own_crs, settings, nodes.source)
    x_y, lon_lat = _pair(nodes, _X_Y) or _pos(nodes), _pair(nodes, _LON_LAT)
    if lon_lat and (x_y is None or crs is None or in_degrees(crs)):
        (x, y), crs = lon_lat, WGS84
    elif x_y:
        x, y = x_y
    else:
        raise InputError(
            f"{nodes.source}: the nodes have no coordinates. Give each 'x' and 'y', 'lon' and"
            " 'lat', or 'pos'."
        )
    nodes.refuse(~np.isfinite(x + y), "a coordinate is missing. Give every node both.")
    if not in_degrees(crs) and (look_like_degrees(x, y) or look_like_degrees(y, x)):
        if settings.crs:
            raise InputError(
                f"{nodes.source}: the coordinates look like degrees, which {crs} does not use."
                f" Set network.crs to {WGS84}."
            )
        account.assume("The coordinates are degrees, as their values show (network.crs).")
        crs = WGS84
    if crs is None:
        account.assume("The coordinates are metres on a plane. Set network.crs to name a system.")
    elif in_degrees(crs):
        if np.abs(y).max() > 90 and look_like_degrees(y, x):
            x, y = y, x
            account.mend("swapped_coordinates", len(x))
        nodes.refuse(
            (np.abs(x) > 180) | (np.abs(y) > 90),
            "the coordinates are not longitude and latitude. Set network.crs to their system.",
        )
    return Places(x, y, crs)


def _declared_crs(own: object, settings: NetworkSettings, source: str) -> str | None:
    if settings.crs:
        return checked_crs(settings.crs, "network.crs")
    text = "" if own is None else str(own).strip()
    if text in ("", "None"):
        return None
    # Early OSMnx wrote "+init=epsg:4326", or the parameters of PROJ as a Python dict.
    if code := re.search(r"init\W+(epsg:\d+)", text, re.IGNORECASE):
        text = code[1]
    elif text.startswith("{'"):
        pairs = re.findall(r"'(\w+)': u?'?([^,'}]+)", text)
        text = " ".join(f"+{k}={v}".removesuffix("=True") for k, v in pairs if v != "False")
    try:
        return checked_crs(text, source)
    except InputError as error:
        raise InputError(f"{error} The key is network.crs.") from None


def _pair(nodes: Records, names: tuple[tuple[str, str], ...]) -> tuple[Array, Array] | None:
    """Return the pair of attributes that most nodes have. OSMnx gives some only x and y."""
    for x, y in names:
        if y in nodes.columns and 2 * len(nodes.columns.get(x, ())) > len(nodes):
            return nodes.numbers(x), nodes.numbers(y)
    return None


def _pos(nodes: Records) -> tuple[Array, Array] | None:
    if "pos" not in nodes.columns:
        return None
    split = Records(nodes.source)
    for row, place in enumerate(nodes.places):
        pos = nodes.columns["pos"].get(row, ())
        pair = items(f"[{pos}]") if isinstance(pos, str) else np.ravel(pos)
        split.add(place, dict(zip("xy", pair, strict=False)))
    return split.numbers("x"), split.numbers("y")
