"""What MATSim's networks and plans have in common."""

import re

from mixnet.inputs.context import LINK
from mixnet.inputs.xml_stream import Element
from mixnet.model.plane import WGS84

# MATSim's own names for coordinate systems. Atlantis is its name for a plane that lies nowhere.
_SYSTEMS = {
    "atlantis": None,
    "wgs84": WGS84,
    "dhdn_gk4": "EPSG:31468",
    "gk4": "EPSG:31468",
    "ch1903_lv03": "EPSG:21781",
    "ch1903_lv03_plus": "EPSG:2056",
    "wgs84_svy21": "EPSG:3414",
}


def attribute(element: Element, name: str) -> str:
    """Return the text of a free attribute of an element, or of a block of them, or nothing."""
    blocks = [element, *element.all("attributes")]
    found = (each for block in blocks for each in block.all("attribute"))
    return next((each.text.strip() for each in found if each.get("name") == name), "")


def stated_crs(attributes: Element) -> str | None:
    """Return the system that a file's attributes name, in words that PROJ knows."""
    name = attribute(attributes, "coordinateReferenceSystem")
    if utm := re.fullmatch(r"WGS84_UTM(\d\d)([NS])", name):
        return f"EPSG:{326 if utm[2] == 'N' else 327}{utm[1]}"
    return _SYSTEMS.get(name.lower(), name or None)


def link_zone(link_id: str | None) -> str:
    """Return the name of the zone at a link's end. Links and nodes often share their ids."""
    return LINK + link_id if link_id else ""
