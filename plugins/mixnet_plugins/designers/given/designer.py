"""The designer that draws nothing itself."""

import logging
from pathlib import Path
from typing import Literal

import attrs

import mixnet
from mixnet_plugins.designers.given.laying import lay, warn_of_moves
from mixnet_plugins.designers.given.line_table import read_line_table
from mixnet_plugins.designers.given.listing import Listing
from mixnet_plugins.designers.given.run_folder import is_run, read_run_folder

_log = logging.getLogger(__name__)


@attrs.frozen(kw_only=True)
class Given(mixnet.RouteDesigner):
    """Take the lines from a table or from an earlier run, to try them on this demand."""

    name = "given"
    path: Path | None = mixnet.option(
        None, "A run folder, or a table of lines with the columns line_id and node."
    )
    stops: Literal["auto", "all", "listed"] = mixnet.option(
        "auto", "Where riders may board. auto: all nodes of a run's lines, a table's listed stops."
    )

    def design(self, problem: mixnet.DesignProblem) -> list[mixnet.Line]:
        """Read the lines and lay them on the roads."""
        listings = _read(self.path, problem.network)
        lines = [
            lay(listing, problem, stops_only=self._stops_only(listing, problem.network))
            for listing in listings
        ]
        warn_of_moves(listings, problem.roads)
        if (
            self.stops == "auto"
            and listings
            and all(_is_copy(s, problem.network) for s in listings)
        ):
            _log.warning(
                "Riders may board only where %s has is_stop = 1. If it is a copy from a run, that"
                " is where its riders happened to: set designer.stops to all. If not, to listed.",
                self.path,
            )
        return lines

    def _stops_only(self, listing: Listing, network: mixnet.Network) -> bool:
        """A whole path with no node unmarked is open all along, on any way back too."""
        if self.stops != "auto":
            return self.stops == "listed"
        is_open = all(way.is_stop.all() and not way.gaps(network) for way in listing.ways)
        return listing.marks_are_binding and not is_open


def _read(path: Path | None, network: mixnet.Network) -> list[Listing]:
    """Hand `path` to the source that it is for."""
    if path is None:
        raise mixnet.InputError(
            "The designer 'given' needs lines. Set designer.path to a run folder or a CSV file."
        )
    path = Path(path)  # a notebook may pass text
    if not path.exists():
        raise mixnet.InputError(f"{path} does not exist. Check designer.path.")
    if is_run(path):
        return read_run_folder(path, network)
    if path.is_dir():
        raise mixnet.InputError(
            f"{path} is not a run: it has no summary.json. Set designer.path to a run folder, or"
            " to the table of lines itself."
        )
    if listings := read_line_table(path, network):
        return listings
    raise mixnet.InputError(f"{path} lists no lines. Add a row per stop, or use --designer none.")


def _is_copy(listing: Listing, network: mixnet.Network) -> bool:
    """Return whether a line from a table looks like a run's: a whole cycle, partly marked."""
    ways = listing.ways
    is_cycle = ways[0].nodes[0] == ways[-1].nodes[-1] and not any(w.gaps(network) for w in ways)
    return listing.marks_are_binding and is_cycle and not all(w.is_stop.all() for w in ways)
