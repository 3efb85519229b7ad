"""Streets or trips that were handed over in Python, in place of a file."""

from typing import Any

import attrs


@attrs.frozen(eq=False)
class InMemory:
    """A networkx graph or a data frame."""

    value: Any

    @staticmethod
    def accepts(value: object) -> bool:
        """Return whether the value is one of the two, without importing either library."""
        kinds = {(kind.__module__.split(".")[0], kind.__name__) for kind in type(value).__mro__}
        return bool(kinds & {("networkx", "Graph"), ("pandas", "DataFrame")})

    @staticmethod
    def is_graph(value: object) -> bool:
        """Return whether the value is a networkx graph."""
        return InMemory.accepts(value) and hasattr(type(value), "is_directed")

    def __str__(self) -> str:
        return f"<{type(self.value).__name__}>"
