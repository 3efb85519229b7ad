"""A set of lines that a search changes one line at a time."""

import attrs

from mixnet.errors import Suggesting
from mixnet.estimate.settling import NO_CYCLE, cycle_of
from mixnet.estimate.steps import price_line, take_out
from mixnet.estimate.tables import SketchTables
from mixnet.model.arrays import Array
from mixnet.model.estimate import Estimate
from mixnet.routing.city import City
from mixnet.service.lines import Line
from mixnet.service.routes import route_of


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Sketch(Suggesting):
    """Lines in numbered slots. Line `i` of those given is in slot `2 * i + 1`; the rest are empty.

    Take a line out, price others in its place, and keep the best one. Where riders take the first
    line that fits, that is the one in the lowest slot. `estimate` is that of the lines given.

    A kernel does the same with `tables` and the functions of `mixnet.kernels`. Threads may work on
    different sketches at once.
    """

    tables: SketchTables
    estimate: Estimate
    _city: City

    @property
    def slot_count(self) -> int:
        """The number of slots."""
        return len(self.tables.slots.lines)

    @property
    def most_nodes(self) -> int:
        """The most nodes that a line may have, on its two ways together."""
        return self.tables.slots.stops.shape[1]

    @property
    def prices_left(self) -> int:
        """How many more prices the sketch gives."""
        return int(self.tables.prices_left[0])

    def take_out(self, slot: int) -> None:
        """Empty a slot."""
        take_out(self.tables, range(self.slot_count)[slot])

    def price(self, slot: int, line: Line | None, *, keep: bool = False) -> float:
        """Return the total cost with a line, or none, in an empty slot. With `keep`, it stays."""
        slot = range(self.slot_count)[slot]
        if not self.prices_left:
            raise ValueError("the sketch has given all its prices; ask problem.sketch for more")
        if self.tables.slots.lines[slot]["is_in"]:
            raise ValueError(f"slot {slot} holds a line; take that out first")
        return price_line(self.tables, slot, self._cycle(line), bool(keep))

    def _cycle(self, line: Line | None) -> tuple[Array, int, Array]:
        if line is None:
            return NO_CYCLE
        if line.departures is not None or line.seats is not None:
            raise ValueError("a sketch sets the departures and seats of new lines; leave them out")
        route = route_of(line, self._city)
        if len(route.nodes) > self.most_nodes:
            raise ValueError(f"the sketch has room for cycles of {self.most_nodes} nodes at most")
        return cycle_of(route)
