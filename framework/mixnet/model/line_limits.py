"""What a designer is asked to draw."""

import attrs


@attrs.frozen(kw_only=True)
class LineLimits:
    """The number of lines, and of the nodes on each.

    The classic benchmark enforces them. In a city they are a guide for designers that need one.
    """

    count: int
    min_nodes: int
    max_nodes: int
