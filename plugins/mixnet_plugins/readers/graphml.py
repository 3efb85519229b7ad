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
        keys, nodes, edges = _Keys(), _Records(), _Records()
        crs, is_directed, graphs = None, True, 0
        for element in source.elements(("key", "node", "edge", "data"), bare=("graph",)):
            if element.tag == "node":
                nodes.add(element, element.get("id"), keys)
            elif element.tag == "edge":
                own = element.get("directed").lower()
                edges.add(element, (element.get("source"), element.get("target")), keys)
                edges.directed.append(own in ("true", "1") if own else is_directed)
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
            source.require_size(nodes=len(nodes.lines), edges=len(edges.lines))
        tables = (
            mixnet.Table.of_records(source.path, records.values, records.lines)
            for records in (nodes, edges)
        )
        return mixnet.StreetTables.of_graph(
            next(tables), next(tables), nodes.names, edges.names, edges.directed, crs
        )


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


@attrs.define
class _Records:
    """The nodes or the edges so far. An edge's name is its two ends."""

    names: list[Any] = attrs.Factory(list)
    values: list[dict[str, str]] = attrs.Factory(list)
    lines: list[int] = attrs.Factory(list)
    directed: list[bool] = attrs.Factory(list)

    def add(self, element: Any, name: Any, keys: _Keys) -> None:
        own = {keys.name_of(data): data.text for data in element.all("data")}
        self.names.append(name)
        self.values.append(keys.defaults[element.tag] | own)
        self.lines.append(element.line)
