"""Lines from an earlier run."""

import json
import logging
from pathlib import Path

import attrs

import mixnet
from mixnet_plugins.designers.given.line_table import read_line_table
from mixnet_plugins.designers.given.listing import Listing

_log = logging.getLogger(__name__)


def is_run(path: Path) -> bool:
    """Return whether `path` is a run folder, or the lines.csv in one."""
    folder = path.parent if path.name == "lines.csv" else path
    return (folder / "summary.json").is_file()


def read_run_folder(path: Path, network: mixnet.Network, prefer_open: bool) -> list[Listing]:
    """Return a run's lines."""
    folder = path if path.is_dir() else path.parent
    returned_empty = _returned_empty(folder / "summary.json")
    listings = read_line_table(folder / "lines.csv", network, prefer_open)
    if returned_empty:
        listings = [
            attrs.evolve(line, always_carries_back=any(way.is_stop.any() for way in line.ways[1:]))
            for line in listings
        ]
    if gaps := sum(way.gaps(network) for line in listings for way in line.ways):
        _log.warning(
            "Streets that the lines of %s use, but this network lacks: %d. Buses take the shortest"
            " way round. Check that this is the same city; a generated one changes with the seed.",
            folder,
            gaps,
        )
    return listings


def _returned_empty(path: Path) -> bool:
    try:
        return bool(json.loads(path.read_bytes())["scenario"]["buses"]["return_empty"])
    except (OSError, ValueError, KeyError, TypeError):
        raise mixnet.InputError(
            f"{path} is not the summary of a run, or is damaged. Restore it, or copy lines.csv to"
            " another folder and name that file."
        ) from None
