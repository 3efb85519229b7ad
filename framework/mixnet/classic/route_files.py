"""Files with a route a line: node ids joined by `-`."""

import re
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from mixnet.classic.instance import Instance
from mixnet.classic.rules import faults
from mixnet.errors import InputError
from mixnet.inputs.tables.text import read_text
from mixnet.model.line_limits import LineLimits

NODE_ID = re.compile(r"""[^-\N{EN DASH},;\s#"'\[\]()]+""")
"""Whatever else stands between two ids parts them, so lists and spreadsheet rows can be read."""

_MOST_FAULTS = 10


def read_routes(path: str | PathLike[str], instance: Instance) -> list[list[int]]:
    """Return the routes of a file as positions of nodes. `#` starts a comment."""
    return list(_routes_by_line(Path(path).expanduser(), instance).values())


def read_feasible_routes(path: Path, instance: Instance, limits: LineLimits) -> list[list[int]]:
    """Return the routes of a file, or raise InputError with each rule that they break."""
    by_line = _routes_by_line(path, instance)
    lines, routes = list(by_line), list(by_line.values())
    found = [
        f"{path}: {text}." if route is None else f"{path}, line {lines[route]}: the route {text}."
        for text, route in faults(routes, instance, limits)
    ]
    if len(found) > _MOST_FAULTS:
        found[_MOST_FAULTS:] = [f"There are {len(found) - _MOST_FAULTS} more faults."]
    if found:
        fix = "Mend the routes, or give other limits with --routes, --min-nodes and --max-nodes."
        raise InputError("\n".join([*found, fix]))
    return routes


def routes_text(routes: Iterable[Sequence[int]], instance: Instance) -> str:
    """Return the content of a file."""
    return "".join("-".join(instance.ids[list(route)]) + "\n" for route in routes)


def _routes_by_line(path: Path, instance: Instance) -> dict[int, list[int]]:
    if not path.is_file():
        raise InputError(f"{path} is no file. Name one with a route a line, such as 1-2-3.")
    position = {name: node for node, name in enumerate(instance.ids)}
    routes = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        names = NODE_ID.findall(line.partition("#")[0])
        for name in names:
            if name not in position:
                raise InputError(f"{path}, line {number}: {_unknown_node(name, instance)}")
        if names:
            routes[number] = [position[name] for name in names]
    if not routes:
        raise InputError(f"{path} holds no route. Write a route a line, such as 1-2-3.")
    return routes


def _unknown_node(name: str, instance: Instance) -> str:
    if name == "0":
        fix = "If the file counts from 0, add 1 to every node."
    elif name.isdigit():
        fix = "Correct it, or check that the routes are meant for this instance."
    else:
        fix = f"Write a route as {'-'.join(instance.ids[:3])}, and start a comment with #."
    known = f"Its nodes go from {instance.ids[0]} to {instance.ids[-1]}."
    return f"{instance.name} has no node {name[:40]!r}. {known} {fix}"
