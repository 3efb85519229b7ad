"""From a table of places to the nodes at which their walks start."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from mixnet.config.load import StrPath
from mixnet.config.scenario import Scenario
from mixnet.errors import InputError
from mixnet.inputs.columns.roles import Role
from mixnet.inputs.demand.context import DemandContext
from mixnet.inputs.demand.zones.place_table import PlaceTable, read_place_table
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.in_memory import InMemory
from mixnet.inputs.source import Source
from mixnet.journeys.travel_times import Doors
from mixnet.model.arrays import Array
from mixnet.model.network import Network
from mixnet.pipeline.reading import within_sizes

_NAMED_PLACES = 3


@within_sizes
def read_doors(
    scenario: Scenario, network: Network, places: StrPath | pd.DataFrame, settings: DemandSettings
) -> tuple[Array, Doors]:
    """Return the ids and the doors."""
    on_foot = scenario.rules.limits.max_walk_s, scenario.network.walk_speed_kmh
    table, doors = read_places(places, settings, network, *on_foot)
    return table.ids, doors


def read_places(
    places: StrPath | pd.DataFrame,
    settings: DemandSettings,
    network: Network,
    max_walk_s: float,
    walk_speed_kmh: float,
    amounts: Sequence[Role] = (),
) -> tuple[PlaceTable, Doors]:
    """Return the places and their doors. One is off the map if no walk gets it to the streets.

    Places whose `amounts` are wanted are only added up, and need no ids.
    """
    given = InMemory(places) if isinstance(places, pd.DataFrame) else Path(places).expanduser()
    name = Path(str(given)).name
    context = DemandContext(
        source=Source(Path(str(given)), settings),
        network=network,
        zones={},
        max_walk_s=max_walk_s,
        rng=np.random.default_rng(0),
    )
    table = _read(given, amounts, context)
    speed = walk_speed_kmh / 3.6
    furthest_m = max(max_walk_s * speed, settings.max_snap_m)
    doors = Doors.near(network, table.xy_m, furthest_m, speed)
    lost = table.ids[doors.node < 0]
    if len(lost) == len(table.ids):
        raise InputError(
            f"{given}: no place lies within {furthest_m:,.0f} m of the streets. Check that the"
            " places are in this city, and that x and y are not swapped. Name their system with"
            " --set demand.crs."
        )
    if len(lost):
        context.account.warn(
            f"{len(lost):,} of the {len(table.ids):,} places in {name} lie over {furthest_m:,.0f} m"
            " from the streets or lack coordinates, and have no times:"
            f" {', '.join(lost[:_NAMED_PLACES])}{' and more' * (len(lost) > _NAMED_PLACES)}."
        )
    if not amounts and not any(column["role"] == "id" for column in context.account.columns):
        context.account.warn(f"{name} has no column 'id', so its places are numbered from 1.")
    return table, doors


def _read(given: Path | InMemory, amounts: Sequence[Role], context: DemandContext) -> PlaceTable:
    try:
        return read_place_table(given, "--places", amounts, context, needs_ids=not amounts)
    except InputError as error:
        if "demand." not in str(error):
            raise
        if amounts:  # no key can be set here, so the file itself must say it all
            fault = str(error).rpartition(". ")[0] or error
            raise InputError(
                f"{fault}. The places need the columns 'lon' and 'lat', or 'x' and 'y' in the run's"
                " system, and the column that --reach names."
            ) from None
        raise InputError(
            f"{error} For places, give such keys with --set: the scenario's own are for its trips."
        ) from None
