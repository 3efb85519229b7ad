"""Random changes to a set of lines."""

import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.designers.cost_search.moves import Moves

_ODDS = {"add": 7, "drop": 2, "reorder": 2, "swap": 4, "extend": 30, "trim": 12, "reroute": 43}
_KINDS = [kind for kind, odds in _ODDS.items() for _ in range(odds)]


class Neighbours:
    """Draws sets of lines that differ from a given one in a line or two."""

    def __init__(self, problem: mixnet.DesignProblem) -> None:
        self._moves, self._rng = Moves(problem), problem.rng
        self._everybody = np.arange(len(problem.demand))

    def draw(self, lines: list[mixnet.Line], unserved: Array) -> list[mixnet.Line] | None:
        """Return the changed set, or None if nothing came of it. Changes favour the `unserved`."""
        rng, moves = self._rng, self._moves
        requests = unserved if len(unserved) and rng.random() < 0.7 else self._everybody
        kind = _KINDS[rng.integers(len(_KINDS))] if lines else "add"
        if kind == "add":
            along = moves.along_path if rng.random() < 0.3 else moves.along_trip
            return self._inserted(lines, along(requests))
        lines, place = list(lines), int(rng.integers(len(lines)))
        if kind in ("drop", "reorder"):
            line = lines.pop(place)
            return lines if kind == "drop" else self._inserted(lines, line)
        if kind == "swap":
            other = int(rng.integers(len(lines)))
            new = dict(
                zip((place, other), moves.swap_tails(lines[place], lines[other]), strict=True)
            )
        else:
            new = {place: getattr(moves, kind)(lines[place], requests)}
        for index, changed in new.items():
            if changed is None or _is_same(changed, lines[index]):
                return None
            lines[index] = changed
        return lines

    def _inserted(
        self, lines: list[mixnet.Line], line: mixnet.Line | None
    ) -> list[mixnet.Line] | None:
        place = int(self._rng.integers(len(lines) + 1))
        return None if line is None else [*lines[:place], line, *lines[place:]]


def _is_same(one: mixnet.Line, other: mixnet.Line) -> bool:
    def ways(line: mixnet.Line) -> set[bytes]:
        return {way.tobytes() for way in (line.nodes, line.back) if way is not None}

    return ways(one) == ways(other)
