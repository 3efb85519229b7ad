"""What reading did to an input, so that nothing happens to it in silence."""

from collections.abc import Sequence
from typing import Any

import attrs


@attrs.define
class Account:
    """Readers fill this in as they go. `mixnet inspect` shows it, and every run records it."""

    assumed: list[str] = attrs.Factory(list)
    mended: dict[str, int] = attrs.Factory(dict)
    dropped: dict[str, list[Sequence[Any]]] = attrs.Factory(dict)

    def assume(self, sentence: str) -> None:
        """Note what the file leaves open and was taken to be, with the key that changes it."""
        if sentence not in self.assumed:
            self.assumed.append(sentence)

    def mend(self, reason: str, count: int) -> None:
        """Count values that were filled in or corrected."""
        if count:
            self.mended[reason] = self.mended.get(reason, 0) + int(count)

    def drop(self, reason: str, rows: Any) -> None:
        """Note rows that are left out, each by what finds it in the file: an id, or a line."""
        if len(rows):
            self.dropped.setdefault(reason, []).append(rows)

    def report(self) -> dict[str, Any]:
        """Return the account with counts in place of rows, ready for JSON."""
        dropped = {reason: sum(map(len, parts)) for reason, parts in self.dropped.items()}
        return {"assumed": list(self.assumed), "mended": dict(self.mended), "dropped": dropped}
