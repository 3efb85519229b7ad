"""GraphML, as OSMnx, networkx and others write it. Every value is read as text."""

from __future__ import annotations

from typing import Any

import attrs

import mixnet


class GraphmlReader(mixnet.NetworkReader):
    """Read the one graph of a GraphML file."""

    name = "mixnet-graphml"
    formats = "GraphML"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.StreetTables | None:
        if source.root_tag() != "graphml":
            return None
        nodes, node_lines, ids = [], [], []
        edges, edge_lines, ends, directed = [], [], [], []
        keys, crs, is_directed, graphs = _Keys(), None, True, 0
        for element in source.elements(("key", "node", "edge", "data"), bare=("graph",)):
            if element.tag == "node":
                nodes.append(keys.values_of(element))
                node_lines.append(element.line)
                ids.append(element.get("id"))
            elif element.tag == "edge":
                edges.append(keys.values_of(element))
                edge_lines.append(element.line)
                ends.append((element.get("source"), element.get("target")))
                own = element.get("directed").lower()
                directed.append(own in ("true", "1") if own else is_directed)
            elif element.tag == "key":
                keys.add(element)
            elif element.tag == "graph":
                is_directed = element.get("edgedefault") != "undirected"
            elif keys.name_of(element).lower() == "crs":
                crs = element.text
            graphs += (element.tag == "graph") + len(element.all("graph"))
            if graphs > 1:
                raise mixnet.InputError(
                    f"{source.path}, line {element.line}: a second graph starts. Save just one."
                )
            source.require_size(nodes=len(nodes), edges=len(edges))
        node_table = mixnet.Table.of_records(source.path, nodes, node_lines)
        edge_table = mixnet.Table.of_records(source.path, edges, edge_lines)
        return mixnet.StreetTables.of_graph(node_table, edge_table, ids, ends, directed, crs)


@attrs.define
class _Keys:
    """GraphML declares each attribute once, with a short id and perhaps a default."""

    names: dict[str, str] = attrs.Factory(dict)
    defaults: dict[str, dict[str, str]] = attrs.Factory(lambda: {"node": {}, "edge": {}})

    def add(self, key: Any) -> None:
        name = self.names[key.get("id")] = key.get("attr.name") or key.get("id")
        for kind, defaults in self.defaults.items():
            if key.all("default") and key.get("for") in (kind, "all", ""):
                defaults[name] = key.all("default")[0].text

    def name_of(self, data: Any) -> str:
        return self.names.get(data.get("key"), data.get("key"))

    def values_of(self, element: Any) -> dict[str, str]:
        own = {self.name_of(data): data.text for data in element.all("data")}
        return self.defaults[element.tag] | own
