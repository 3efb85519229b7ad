"""The trips that people want to make."""

import attrs
import numpy as np

from mixnet.model.arrays import Array, ints, require_same_length, seconds, texts


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Demand:
    """Requests, each known by its position in these arrays.

    `ids` holds the user's own names. `origin` and `destination` are positions of nodes.
    `time_s` counts seconds since midnight of the first day.
    """

    ids: Array = attrs.field(converter=texts)
    origin: Array = attrs.field(converter=ints)
    destination: Array = attrs.field(converter=ints)
    time_s: Array = attrs.field(converter=seconds)

    def __attrs_post_init__(self) -> None:
        require_same_length(**attrs.asdict(self, recurse=False))
        if len(set(self.ids)) < len(self):
            raise ValueError("request ids must be unique")
        if np.any(np.minimum(self.origin, self.destination) < 0):
            raise ValueError("requests must refer to nodes by their position")
        if np.any(self.origin == self.destination):
            raise ValueError("a request's origin and destination must differ")
        if not np.all(np.isfinite(self.time_s) & (self.time_s >= 0)):
            raise ValueError("request times must be finite and not negative")

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"Demand({len(self)} requests)"

    def take(self, requests: Array) -> "Demand":
        """Return the given requests (a mask or positions) alone."""
        columns = attrs.asdict(self, recurse=False)
        return Demand(**{name: column[requests] for name, column in columns.items()})
