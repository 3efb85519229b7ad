"""The rows of the paper's Table 2, as every table shows them."""

from collections.abc import Container
from typing import NamedTuple


class Row(NamedTuple):
    """A metric's label, and the format of its numbers."""

    label: str
    format: str

    def text(self, value: float) -> str:
        """Return a value as this row shows it."""
        return format(value, self.format)


HEADLINE = {
    "on_demand_fleet": Row("On-demand fleet", ",.0f"),
    "bus_fleet": Row("Bus fleet", ",.0f"),
    "lines": Row("Lines", ",.0f"),
    "fixed_share": Row("Riders on fixed lines", ".1%"),
    "walk_min": Row("Mean walk (min)", ".2f"),
    "wait_min": Row("Mean wait (min)", ".2f"),
    "in_vehicle_min": Row("Mean time in vehicle (min)", ".2f"),
    "transfers": Row("Transfers", ",.0f"),
    "cost_per_trip": Row("Cost per trip (US$)", ".3f"),
}

SIMULATED = {
    "planned_cost_per_trip": Row("Cost per trip as planned (US$)", ".3f"),
    "denied_share": Row("Bus riders passed by a full bus", ".1%"),
    "late_share": Row("Riders beyond the delay limit", ".1%"),
}
"""The rows that a simulated run adds."""


def rows_for(metrics: Container[str]) -> dict[str, Row]:
    """Return the rows of a table of runs that have these metrics."""
    return HEADLINE | {name: row for name, row in SIMULATED.items() if name in metrics}
