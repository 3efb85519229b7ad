"""Door-to-door travel times between any places, on foot and by fixed lines."""

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from mixnet.config.load import Overrides, ScenarioSource, StrPath
from mixnet.journeys.travel_times import TimetableSearch, TravelTimes
from mixnet.results.run import Run
from mixnet.studies.matrix.offer import Offer, split_settings
from mixnet.studies.matrix.places import read_doors
from mixnet.studies.matrix.span import minutes_of, warn_of_no_service
from mixnet.studies.matrix.table import PairTable, require_free_file


def matrix(
    source: Run | ScenarioSource,
    places: StrPath | pd.DataFrame,
    at: str | datetime.time,
    until: str | datetime.time | None = None,
    *,
    out: StrPath | None = None,
    overwrite: bool = False,
    network: Any = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    plugins: Sequence[StrPath] | None = None,
) -> pd.DataFrame:
    """Return `from_id`, `to_id` and `time_min` for all pairs of places, with NaN for no way.

    The arguments that are not listed are those of `compose`.

    Args:
        source: A scenario, with its existing lines, or a run, with its designed lines too.
        places: A file or a data frame of ids and coordinates.
        at: When travellers set out, such as "14:00".
        until: They set out in each minute before this, and the time is the median.
        out: A CSV file to write.
        settings: Its `demand.*` keys say how to read the places.
    """
    overrides = Overrides(network=network, seed=seed, settings=settings, plugins=plugins)
    table = pair_table(source, places, at, until, out, overwrite, overrides).in_memory()
    if out is not None:
        table.write(Path(out).expanduser())
    return table.frame()


def pair_table(
    source: Run | ScenarioSource,
    places: StrPath | pd.DataFrame,
    at: object,
    until: object,
    out: StrPath | None,
    overwrite: bool,
    overrides: Overrides,
) -> PairTable:
    """Check and read everything, and return the table with its rows still to be worked out."""
    start_s = minutes_of(at, until)
    if out is not None:
        require_free_file(Path(out).expanduser(), overwrite, places)
    overrides, reading = split_settings(overrides)
    offer = Offer.of(source, overrides, start_s[-1])
    ids, doors = read_doors(offer.scenario, offer.network, places, reading)
    warn_of_no_service(offer.routes, start_s)
    search = TimetableSearch(offer.network, offer.routes, offer.scenario.rules.limits)
    return PairTable(ids, TravelTimes(search, doors, start_s).minutes)
