"""The five standard instances: how to know them, their limits, and the published records."""

import re
from typing import Any, NamedTuple

from mixnet.classic.instance import Instance
from mixnet.errors import InputError
from mixnet.model.line_limits import LineLimits


class Standard(NamedTuple):
    """`sums` are of the nodes, links, their minutes and the trips, which renumbering leaves alone.

    `passenger` has the best Cp in journals, the best in a preprint, and a lower bound. `operator`
    has the best Co in journals, and a lower bound. docs/classic.md names the sources.
    """

    limits: tuple[int, int, int]
    sums: tuple[float, ...]
    passenger: tuple[float, float | None, float | None]
    operator: tuple[float, float]


STANDARDS = {
    "mandl": Standard((6, 2, 8), (15, 21, 112, 15_570), (10.18, None, None), (63, 63)),
    "mumford0": Standard((12, 2, 15), (30, 90, 402, 342_160), (14.09, 13.80, 13.76), (94, 94)),
    "mumford1": Standard(
        (15, 10, 30), (70, 210, 962, 1_926_170), (21.69, 21.21, 20.93), (408, 345)
    ),
    "mumford2": Standard(
        (56, 10, 22), (110, 385, 1813, 4_847_900), (24.92, 24.00, 23.51), (1330, 864)
    ),
    "mumford3": Standard(
        (60, 12, 25), (127, 425, 1963, 6_394_950), (27.60, 26.74, 25.99), (1746, 982)
    ),
}
_FLAGS = "--routes", "--min-nodes", "--max-nodes"


def standard_by_content(instance: Instance) -> Standard | None:
    """Return the standard instance that has this one's links and trips, under any numbering."""
    links = instance.link_min[instance.is_link]
    sums = instance.node_count, len(links) // 2, links.sum() / 2, instance.trips.sum()
    return next((each for each in STANDARDS.values() if each.sums == sums), None)


def limits_of(instance: Instance, *given: int | None) -> LineLimits:
    """Return the route count and the least and most nodes. A standard instance fills the gaps."""
    by_name = STANDARDS.get(re.sub(r"[\W_]", "", instance.name.lower()))
    standard = standard_by_content(instance) or by_name
    usual = standard.limits if standard else (None, None, None)
    limits: list[Any] = [own if ask is None else ask for ask, own in zip(given, usual, strict=True)]
    if missing := [flag for flag, limit in zip(_FLAGS, limits, strict=True) if limit is None]:
        raise InputError(
            f"{instance.name} is none of the standard instances ({', '.join(STANDARDS)}), so its"
            f" limits are not known. Give {', '.join(missing)}."
        )
    count, least, most = limits
    most = min(most, instance.node_count)
    if count < 1 or not 2 <= least <= most:
        raise InputError(
            f"{count} routes of {least} to {most} nodes cannot be. --routes must be 1 or more, and"
            f" --min-nodes from 2 up to --max-nodes and to the instance's {instance.node_count}."
        )
    if count * (most - 1) + 1 < instance.node_count:
        raise InputError(
            f"{count} connected routes of up to {most} nodes cannot cover all {instance.node_count}"
            " nodes. Raise --routes or --max-nodes."
        )
    return LineLimits(count=count, min_nodes=least, max_nodes=most)


def records_of(instance: Instance, limits: LineLimits) -> dict[str, dict[str, float]]:
    """Return the published figures, if the instance and the limits are the standard ones."""
    standard = standard_by_content(instance)
    if standard is None or standard.limits != (limits.count, limits.min_nodes, limits.max_nodes):
        return {}
    passenger = zip(("journals", "preprint", "lower_bound"), standard.passenger, strict=True)
    return {
        "passenger_min": {source: value for source, value in passenger if value is not None},
        "operator_min": dict(zip(("journals", "lower_bound"), standard.operator, strict=True)),
    }
