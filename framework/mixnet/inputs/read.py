"""From the scenario's settings to a network, its demand and the report on both."""

import hashlib
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.generator import GeneratorSettings, generate_city
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.plausibility import warn_of_doubts
from mixnet.inputs.recognise import read_streets, read_trips
from mixnet.inputs.streets import build_network, describe_network
from mixnet.inputs.trips import build_demand
from mixnet.interfaces.plugin import Plugin
from mixnet.model.arrays import Array
from mixnet.model.demand import Demand
from mixnet.model.network import Network

_log = logging.getLogger(__name__)

_ON_GENERATED_STREETS = (
    "demand.path is set, but network.path is not, so the trips are placed on a generated city."
    " If they have streets of their own, name those with --network."
)


@attrs.frozen(eq=False, kw_only=True)
class Inputs:
    """What a run starts from. `report` says what was read, mended and dropped, ready for JSON.

    `accounts` has the dropped rows themselves, for "network" and for "demand".
    """

    network: Network
    demand: Demand | None
    report: dict[str, Any]
    accounts: dict[str, Account] = attrs.Factory(dict)


def read_inputs(
    network: NetworkSettings,
    demand: DemandSettings,
    generator: GeneratorSettings,
    *,
    max_walk_s: float,
    seed: int,
    readers: Sequence[Plugin] = (),
    columns: Sequence[str] = (),
) -> Inputs:
    """Read the files that the settings name, or generate a city where they name none.

    The trips keep those of the further `columns` that their file has.
    """
    _require_existing("network.path", network.path)
    _require_existing("demand.path", demand.path)
    if network.path is None:
        city = _generate(network, demand, generator, seed)
        if demand.path in (None, "synthetic"):
            return city
        context = _context(city.network, {}, demand, max_walk_s, seed, columns)
        return _with_own_trips(city, context, readers)
    streets = read_streets(network, readers)
    built, zones = build_network(streets, network)
    files, accounts = _hashes(streets.files), {"network": streets.account}
    report: dict[str, Any] = {
        "files": files,
        "network": describe_network(built, network) | streets.account.report(),
    }
    requests = None
    if demand.path is not None:
        context = _context(built, zones, demand, max_walk_s, seed, columns)
        requests, accounts["demand"] = _read_demand(context, readers, report)
    report["warnings"] = warn_of_doubts(report)
    return Inputs(network=built, demand=requests, report=report, accounts=accounts)


def read_other_trips(
    network: Network,
    zones: Mapping[str, Array],
    demand: DemandSettings,
    report: dict[str, Any],
    *,
    max_walk_s: float,
    seed: int,
    readers: Sequence[Plugin] = (),
    columns: Sequence[str] = (),
) -> tuple[Demand, dict[str, Any]]:
    """Read trips for the streets of an earlier run, and return them with its report, updated."""
    _require_existing("demand.path", demand.path)
    report = report | {"files": dict(report.get("files", {}))}
    context = _context(network, zones, demand, max_walk_s, seed, columns)
    requests, _ = _read_demand(context, readers, report)
    return requests, report | {"warnings": warn_of_doubts(report)}


def read_zones(
    settings: NetworkSettings, network: Network, readers: Sequence[Plugin]
) -> dict[str, Array]:
    """Return the zones that the network's files define, if those still hold this network."""
    if not (isinstance(settings.path, Path) and settings.path.exists()):
        return {}
    built, zones = build_network(read_streets(settings, readers), settings)
    return dict(zones) if np.array_equal(built.ids, network.ids) else {}


def _require_existing(key: str, path: object) -> None:
    if isinstance(path, Path) and not path.exists():
        raise InputError(f"{path} does not exist. Check {key}.")


def _context(
    network: Network,
    zones: Mapping[str, Array],
    demand: DemandSettings,
    max_walk_s: float,
    seed: int,
    columns: Sequence[str],
) -> DemandContext:
    rng = np.random.default_rng([seed, 0])
    return DemandContext(
        settings=demand,
        network=network,
        zones=zones,
        max_walk_s=max_walk_s,
        rng=rng,
        columns=columns,
    )


def _read_demand(
    context: DemandContext, readers: Sequence[Plugin], report: dict[str, Any]
) -> tuple[Demand, Account]:
    """Return the trips and the account of them, and enter them in the report."""
    trips = read_trips(context, readers)
    requests = build_demand(trips, context)
    report["files"].update(_hashes(trips.files))
    is_generated = context.settings.path == "synthetic"
    report["demand"] = _describe_demand(requests, trips.account, is_generated)
    return requests, trips.account


def _generate(
    settings: NetworkSettings, trips: DemandSettings, generator: GeneratorSettings, seed: int
) -> Inputs:
    generator = attrs.evolve(generator, requests=trips.requests or generator.requests)
    network, demand = generate_city(generator, walk_speed_kmh=settings.walk_speed_kmh, seed=seed)
    network = attrs.evolve(network, drive_s=network.drive_s * settings.drive_time_factor)
    report = {
        "generated": True,
        "files": {},
        "network": describe_network(network, settings) | Account().report(),
        "demand": _describe_demand(demand, Account(), generated=True),
        "warnings": [],
    }
    return Inputs(network=network, demand=demand, report=report)


def _with_own_trips(city: Inputs, context: DemandContext, readers: Sequence[Plugin]) -> Inputs:
    """Whoever has only forgotten to name the streets must hear of it, whether or not trips fit."""
    report = city.report
    try:
        demand, account = _read_demand(context, readers, report)
    except InputError as error:
        raise InputError(f"{error} {_ON_GENERATED_STREETS}") from None
    _log.warning(_ON_GENERATED_STREETS)
    report["warnings"] = [_ON_GENERATED_STREETS, *warn_of_doubts(report)]
    return attrs.evolve(city, demand=demand, accounts={"demand": account})


def _describe_demand(demand: Demand, account: Account, generated: bool) -> dict[str, Any]:
    notes = account.report()
    counts = {"read": len(demand) + sum(notes["dropped"].values()), "used": len(demand)}
    span = {"first_s": float(demand.time_s.min()), "last_s": float(demand.time_s.max())}
    return {**counts, **span, "generated": generated, **notes}


def _hashes(paths: Sequence[Path]) -> dict[str, str]:
    return {path.name: _sha256(path) for path in paths}


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
