"""MATSim networks, versions 1 and 2: links that go one way, in metres and metres per second."""

from pathlib import Path

import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.formats.graph_measures import METRES, length_unit
from mixnet.inputs.formats.graph_places import place_nodes
from mixnet.inputs.formats.graph_records import Records
from mixnet.inputs.formats.matsim_terms import attribute, link_zone, stated_crs
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.streets import KMH_PER_M_S, Streets, require_city_size
from mixnet.inputs.xml_stream import Element, elements, root_tag
from mixnet.model.arrays import Array

_DRIVEN = frozenset({"car", "bus", "drt", "taxi"})
_WALKED = frozenset({"walk", "bike", "bicycle"})
_MADE_UP = frozenset({"artificial", "stopfacilitylink"})


def recognises(path: Path) -> bool:
    """Return whether the file is a MATSim network."""
    return root_tag(path) == "network"


def read(path: Path, settings: NetworkSettings) -> Streets:
    """Read the streets. Each link's end becomes a zone, for plans that name only the link."""
    account, (nodes, links, own_crs) = Account(), _records(path)
    ids, link_ids = nodes.texts("id"), links.texts("id")
    pairs = list(zip(links.texts("from"), links.texts("to"), strict=True))
    tail, head = links.ends(pairs, nodes.positions(list(ids)))
    places, lengths = place_nodes(nodes, own_crs, settings, account), links.amounts("length")
    places = places.unswapped(tail, head, lengths, account)
    uses = _uses(links, settings)
    for reason in ("footway", "not_a_street", "closed_link"):
        account.drop(reason, link_ids[uses == reason])
    kept = (uses == "driven") | (uses == "walked")
    straight_m = places.straight_m(tail, head)
    unit = settings.length_unit or length_unit(
        lengths[kept], straight_m[kept], places.crs, str(path), account
    )
    account.mend("length_from_coordinates", np.isnan(lengths[kept]).sum())
    length_m = np.where(np.isnan(lengths), straight_m, lengths * METRES[unit])
    drive_s = length_m / _speeds_m_s(links, uses == "driven", settings, account)
    return Streets(
        files=(path,),
        ids=ids,
        x=places.x,
        y=places.y,
        crs=places.crs,
        from_node=tail[kept],
        to_node=head[kept],
        length_m=length_m[kept],
        drive_s=drive_s[kept],
        road_class=links.texts("class")[kept],
        zones={link_zone(link): head[row : row + 1] for row, link in enumerate(link_ids)},
        account=account,
    )


def _records(path: Path) -> tuple[Records, Records, str | None]:
    nodes, links, crs = Records(str(path)), Records(str(path)), None
    for element in elements(path, ("node", "link", "attributes")):
        if element.tag == "node":
            nodes.add(f"line {element.line}", element.attributes)
        elif element.tag == "link":
            links.add(f"line {element.line}", element.attributes | {"class": _class(element)})
        elif element.parent_tag == "network":
            crs = stated_crs(element)
        require_city_size(path, len(nodes), len(links))
    return nodes, links, crs


def _class(link: Element) -> str:
    """Converters keep OpenStreetMap's class in one of three places. A number names no class."""
    name = attribute(link, "osm:way:highway") or attribute(link, "type") or link.get("type")
    return "" if name.isdigit() else name.removeprefix("highway.")


def _uses(links: Records, settings: NetworkSettings) -> Array:
    """Return "driven" or "walked" for each link, or else the reason to drop it."""

    def use(text: str) -> str:
        modes = {mode.strip() for mode in (text or "car").lower().split(",")}
        if modes & _MADE_UP:
            return "not_a_street"
        if modes & _DRIVEN:
            return "driven"
        if modes & _WALKED:
            return "walked" if settings.footways else "footway"
        return "not_a_street"

    uses = np.array([use(text) for text in links.texts("modes")], object)
    uses[(uses == "driven") & (links.numbers("freespeed") == 0)] = "closed_link"
    return uses


def _speeds_m_s(
    links: Records, driven: Array, settings: NetworkSettings, account: Account
) -> Array:
    """Return the free speeds, NaN off the streets. An endless one would be a free shortcut."""
    speeds = np.where(driven, links.numbers("freespeed"), np.nan)
    links.refuse(speeds < 0, "freespeed must be 0 or more.")
    known = np.isfinite(speeds)
    unknown = driven & ~known
    if settings.drive_speed_kmh:
        speeds[unknown] = settings.drive_speed_kmh / KMH_PER_M_S
    elif unknown.any():
        links.refuse(unknown & ~known.any(), "no link has a speed. Set network.drive_speed_kmh.")
        speeds[unknown] = median = np.median(speeds[known])
        account.assume(
            "Links whose freespeed is infinite or missing take the median of the others,"
            f" {median * KMH_PER_M_S:.0f} km/h. Set network.drive_speed_kmh to give them another."
        )
    account.mend("no_finite_speed", unknown.sum())
    return speeds
