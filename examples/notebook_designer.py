"""A designer passed as an object, as in a notebook, against the paper's in a generated town."""

from pathlib import Path

import networkx as nx

import mixnet


class Diameter(mixnet.RouteDesigner):
    """One line between the two nodes that are furthest apart by road."""

    name = "diameter"

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        times = nx.all_pairs_dijkstra_path_length(problem.roads.to_networkx(), weight="drive_s")
        _, start, end = max((s, start, end) for start, row in times for end, s in row.items())
        return [mixnet.Line(problem.roads.shortest_path(start, end))]


if __name__ == "__main__":
    town = Path(__file__).with_name("small-town.toml")
    print(mixnet.compare(town, methods=["paper", Diameter()]).to_markdown())
