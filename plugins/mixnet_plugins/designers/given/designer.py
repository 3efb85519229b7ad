"""The designer that draws nothing itself."""

from pathlib import Path
from typing import Literal

import attrs

import mixnet
from mixnet_plugins.designers.given.laying import lay, warn_of_moves
from mixnet_plugins.designers.given.line_table import read_line_table
from mixnet_plugins.designers.given.listing import Listing
from mixnet_plugins.designers.given.run_folder import is_run, read_run_folder


@attrs.frozen(kw_only=True)
class Given(mixnet.RouteDesigner):
    """Take the lines from a table or from an earlier run, to try them on this demand."""

    name = "given"
    path: Path | None = mixnet.option(
        None, "A run folder, or a table of lines with the columns line_id and node."
    )
    stops: Literal["auto", "all", "listed"] = mixnet.option(
        "auto", "Where riders may board. auto: as in the run, or at a table's listed stops."
    )

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        """Read the lines and lay them on the roads."""
        listings = _read(self.path, problem.network, prefer_open=self.stops == "auto")
        lines = [
            lay(listing, problem, stops_only=self._stops_only(listing, problem.network))
            for listing in listings
        ]
        warn_of_moves(listings, problem.roads)
        return lines

    def _stops_only(self, listing: Listing, network: mixnet.Network) -> bool:
        """A whole path with no node unmarked is open all along, on any way back too."""
        if self.stops != "auto":
            return self.stops == "listed"
        ways = [way for way in listing.ways if way is listing.out or way.is_stop.any()]
        return not all(way.is_stop.all() and not way.gaps(network) for way in ways)


def _read(path: Path | None, network: mixnet.Network, *, prefer_open: bool) -> list[Listing]:
    """Hand `path` to the source that it is for."""
    if path is None:
        raise mixnet.InputError(
            "The designer 'given' needs lines. Set designer.path to a run folder or a CSV file."
        )
    path = Path(path)  # a notebook may pass text
    if not path.exists():
        raise mixnet.InputError(f"{path} does not exist. Check designer.path.")
    if is_run(path):
        return read_run_folder(path, network, prefer_open)
    if path.is_dir():
        raise mixnet.InputError(
            f"{path} is not a run: it has no summary.json. Set designer.path to a run folder, or"
            " to the table of lines itself."
        )
    if listings := read_line_table(path, network, prefer_open):
        return listings
    raise mixnet.InputError(f"{path} lists no lines. Add a row per stop, or use --designer none.")
