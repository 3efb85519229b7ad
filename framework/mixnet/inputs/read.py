"""From the scenario's settings to a network, its demand and the report on both."""

import hashlib
from pathlib import Path
from typing import Any

import attrs

from mixnet.errors import InputError
from mixnet.inputs.formats.network_tables import read_network_tables
from mixnet.inputs.formats.trip_table import read_trip_table
from mixnet.inputs.generator import GeneratorSettings, generate_city
from mixnet.inputs.settings import DemandSettings, NetworkSettings
from mixnet.inputs.streets import build_network, describe_network
from mixnet.inputs.trips import build_demand, describe_demand
from mixnet.model.demand import Demand
from mixnet.model.network import Network


@attrs.frozen(eq=False, kw_only=True)
class Inputs:
    """What a run starts from. `report` says what was read, mended and dropped, ready for JSON."""

    network: Network
    demand: Demand | None
    report: dict[str, Any]


def read_inputs(
    network: NetworkSettings,
    demand: DemandSettings,
    generator: GeneratorSettings,
    *,
    max_walk_s: float,
    seed: int,
) -> Inputs:
    """Read the files that the settings name, or generate a city where they name none."""
    _require_existing("network.path", network.path)
    _require_existing("demand.path", demand.path)
    if network.path is None:
        if demand.path is not None:
            raise InputError(
                "demand.path is set, but network.path is not. Name the streets that these trips"
                " use, or leave out both for a generated city."
            )
        return _generate(network, generator, seed)
    inputs = _read_network(network.path, network)
    if demand.path is None:
        return inputs
    return _add_demand(inputs, demand.path, demand, max_walk_s)


def _require_existing(key: str, path: Path | None) -> None:
    if path is not None and not path.exists():
        raise InputError(f"{path} does not exist. Check {key}.")


def _generate(settings: NetworkSettings, generator: GeneratorSettings, seed: int) -> Inputs:
    network, demand = generate_city(generator, walk_speed_kmh=settings.walk_speed_kmh, seed=seed)
    network = attrs.evolve(network, drive_s=network.drive_s * settings.drive_time_factor)
    report = {
        "generated": True,
        "files": {},
        "network": describe_network(network, settings, mended={}, dropped={}),
        "demand": describe_demand(demand, dropped={}),
    }
    return Inputs(network=network, demand=demand, report=report)


def _read_network(path: Path, settings: NetworkSettings) -> Inputs:
    streets = read_network_tables(path, settings)
    network, description = build_network(streets, settings)
    report = {"files": _hashes(streets.files), "network": description}
    return Inputs(network=network, demand=None, report=report)


def _add_demand(inputs: Inputs, path: Path, settings: DemandSettings, max_walk_s: float) -> Inputs:
    trips = read_trip_table(path, inputs.network)
    demand, description = build_demand(
        trips, inputs.network, max_snap_m=settings.max_snap_m, max_walk_s=max_walk_s
    )
    files = inputs.report["files"] | _hashes(trips.files)
    report = inputs.report | {"files": files, "demand": description}
    return attrs.evolve(inputs, demand=demand, report=report)


def _hashes(paths: tuple[Path, ...]) -> dict[str, str]:
    return {path.name: _sha256(path) for path in paths}


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
