"""GraphML, as OSMnx, networkx and others write it. Every value is read as text."""

from pathlib import Path
from typing import Any

import attrs

from mixnet.errors import InputError
from mixnet.inputs.formats.graph import read_records
from mixnet.inputs.formats.graph_records import Records
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.streets import Streets, require_city_size
from mixnet.inputs.xml_stream import Element, elements, root_tag


def recognises(path: Path) -> bool:
    """Return whether the file is GraphML."""
    return root_tag(path) == "graphml"


def read(path: Path, settings: NetworkSettings) -> Streets:
    """Read the file's one graph."""
    keys, graphs = _Keys(), 0
    nodes, edges = Records(str(path)), Records(str(path))
    ids: list[str] = []
    ends: list[tuple[str, str]] = []
    crs, directed = None, True
    for element in elements(path, ("key", "node", "edge", "data"), bare=("graph",)):
        if element.tag == "node":
            ids.append(element.get("id"))
            nodes.add(f"line {element.line}", keys.values_of(element))
        elif element.tag == "edge":
            ends.append((element.get("source"), element.get("target")))
            own = {"directed": element.get("directed") or directed}
            edges.add(f"line {element.line}", keys.values_of(element) | own)
        elif element.tag == "key":
            keys.add(element)
        elif element.tag == "graph":
            directed = element.get("edgedefault") != "undirected"
        elif keys.name_of(element).lower() == "crs":
            crs = element.text
        graphs += (element.tag == "graph") + len(element.all("graph"))
        if graphs > 1:
            raise InputError(f"{path}, line {element.line}: a second graph starts. Save just one.")
        require_city_size(path, len(ids), len(ends))
    return attrs.evolve(read_records(ids, nodes, ends, edges, crs, settings), files=(path,))


@attrs.define
class _Keys:
    """GraphML declares each attribute once, with a short id and perhaps a default."""

    names: dict[str, str] = attrs.Factory(dict)
    defaults: dict[str, dict[str, str]] = attrs.Factory(lambda: {"node": {}, "edge": {}})

    def add(self, key: Element) -> None:
        name = self.names[key.get("id")] = key.get("attr.name") or key.get("id")
        for kind, defaults in self.defaults.items():
            if key.all("default") and key.get("for") in (kind, "all", ""):
                defaults[name] = key.all("default")[0].text

    def name_of(self, data: Element) -> str:
        return self.names.get(data.get("key"), data.get("key"))

    def values_of(self, element: Element) -> dict[str, Any]:
        own = {self.name_of(data): data.text for data in element.all("data")}
        return self.defaults[element.tag] | own
