"""What a search has done to the lines that it was given."""

import logging
from itertools import count

import attrs

import mixnet

_log = logging.getLogger(__name__)


def log_changes(before: list[mixnet.Line], after: list[mixnet.Line]) -> None:
    """Name the lines that were kept, changed and dropped, and count the new ones."""
    courses = {line.name: _course(line) for line in after}
    dropped = [line.name for line in before if line.name not in courses]
    kept = [line.name for line in before if courses.get(line.name) == _course(line)]
    changed = [line.name for line in before if line.name not in (*kept, *dropped)]
    for what, names in {"kept": kept, "changed": changed, "dropped": dropped}.items():
        _log.info("Lines %s: %s.", what, ", ".join(map(str, names)) or "none")
    _log.info("Lines added: %d.", len(after) - len(kept) - len(changed))


def with_new_names(before: list[mixnet.Line], after: list[mixnet.Line]) -> list[mixnet.Line]:
    """Name the new lines, so that none gets the number of one that was dropped."""
    taken = {line.name for line in before}
    names = (name for number in count(1) if (name := f"new-{number}") not in taken)
    return [line if line.name else attrs.evolve(line, name=next(names)) for line in after]


def _course(line: mixnet.Line) -> list[bytes | None]:
    parts = line.nodes, line.back, line.stops
    return [None if part is None else part.tobytes() for part in parts]
