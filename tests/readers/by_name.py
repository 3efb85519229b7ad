"""What was read of some streets, under the names of their nodes."""

import math


def per_edge(streets, values):
    ends = streets.ids[streets.from_node] + streets.ids[streets.to_node]
    return dict(zip(ends, values.tolist(), strict=True))


def driven(streets):
    times = per_edge(streets, streets.drive_s)
    return {ends: round(s, 3) for ends, s in times.items() if not math.isnan(s)}


def zones_of(streets):
    return {zone: "".join(streets.ids[nodes]) for zone, nodes in streets.zones.items()}
