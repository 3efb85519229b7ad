"""Dropping rows so that each is counted once, by its first fault."""

import numpy as np

from mixnet.model.arrays import Array


class RowFilter:
    """Which rows are still `kept`, and the `rows` that were dropped for each reason."""

    def __init__(self, rows: int) -> None:
        self.kept: Array = np.ones(rows, bool)
        self.rows: dict[str, Array] = {}

    def drop(self, reason: str, rows: Array) -> None:
        """Drop the rows of the mask that are still kept."""
        new = np.flatnonzero(rows & self.kept)
        if len(new):
            self.rows[reason] = np.concatenate([self.rows.get(reason, new[:0]), new])
            self.kept[new] = False
