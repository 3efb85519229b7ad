"""What changes between two runs on the same trips."""

from functools import cached_property

import attrs
import pandas as pd

from mixnet.outputs.views.fortunes import changes, groups, summed_up
from mixnet.outputs.views.line_changes import line_changes
from mixnet.outputs.views.view import RunView


@attrs.frozen(eq=False, slots=False)
class Difference:
    """What changes from one run to another. The second view lies beside the first."""

    before: RunView
    after: RunView

    @cached_property
    def travellers(self) -> pd.DataFrame:
        """A row per traveller, with the number of their `area`."""
        return changes(self.before, self.after)

    @cached_property
    def lines(self) -> pd.DataFrame:
        """A row per line of either run."""
        return line_changes(self.before, self.after)

    @cached_property
    def groupings(self) -> list[pd.Series]:
        """Each traveller's group, for each way to group them."""
        return list(groups(self.before))

    def by_area(self, least: int) -> pd.DataFrame:
        """Return a row per area number. `least` is the fewest trips that a mean rests on."""
        return summed_up(self.travellers, self.travellers["area"], least)

    def by_group(self, least: int) -> pd.DataFrame:
        """Return a row per `grouping` and `group`, with means of at least `least` trips."""
        tables = {
            str(each.name): summed_up(self.travellers, each, least).rename(index=str)
            for each in (self.travellers["mode_before"], *self.groupings)
        }
        return pd.concat(tables, names=["grouping", "group"]).reset_index()
