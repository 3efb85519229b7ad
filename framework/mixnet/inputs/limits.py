"""The sizes beyond which input is refused, before it takes the memory."""

from mixnet.errors import InputError

MAX_NODES = 5_000_000
MAX_EDGES = 15_000_000
MAX_REQUESTS = 20_000_000
MAX_UNPACKED_BYTES = 4_000_000_000


def require_at_most(count: float, limit: int, what: str, source: object, fix: str) -> None:
    """Raise InputError if `source` holds more than `limit` of `what`."""
    if count > limit:
        raise InputError(f"{source} has more than {limit:,} {what}, which is the limit. {fix}")


def require_city_size(source: object, nodes: int = 0, edges: int = 0) -> None:
    """Raise InputError past the limits on streets. Readers call this while they read."""
    fix = "Cut out the city first, or set network.bbox if this is an OpenStreetMap file."
    require_at_most(nodes, MAX_NODES, "nodes", source, fix)
    require_at_most(edges, MAX_EDGES, "edges", source, fix)
