"""Dropping rows so that each is counted once, by its first fault."""

import numpy as np

from mixnet.model.arrays import Array


class Sieve:
    """Which rows are still `kept`, and how many were `dropped` for each reason."""

    def __init__(self, rows: int) -> None:
        self.kept: Array = np.ones(rows, bool)
        self.dropped: dict[str, int] = {}

    def drop(self, reason: str, rows: Array) -> None:
        """Drop the rows of the mask that are still kept."""
        count = int(np.count_nonzero(rows & self.kept))
        if count:
            self.dropped[reason] = self.dropped.get(reason, 0) + count
            self.kept &= ~rows
