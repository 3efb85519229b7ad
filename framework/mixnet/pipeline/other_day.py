"""What a design takes along to a day that it was not planned for, and what that day changes."""

from typing import Any

import attrs
import numpy as np

from mixnet.config.scenario import Scenario
from mixnet.errors import InputError
from mixnet.inputs.columns.plain_times import DAY_S
from mixnet.inputs.read import Inputs
from mixnet.inputs.service_zones import zone_names
from mixnet.inputs.timetables.settings import kept_lines
from mixnet.model.arrays import seconds
from mixnet.model.zones import Zone
from mixnet.pipeline.reading import with_existing_lines
from mixnet.results.plan import traffic_of
from mixnet.results.run import Run
from mixnet.results.service import zones_of

_MOST_TRAFFIC = 10
"""A larger factor is sooner a percentage than meant."""


def checked_traffic(factor: Any) -> float:
    """Return a factor on driving times, or raise InputError."""
    is_number = isinstance(factor, int | float | np.number) and not isinstance(factor, bool)
    if not (is_number and 1 <= factor <= _MOST_TRAFFIC):
        raise InputError(
            f"--traffic (traffic= in Python) must be a number from 1 to {_MOST_TRAFFIC}, not"
            f" {factor!r}. It multiplies driving times: 1.2 makes them a fifth longer."
        )
    return float(factor)


def in_traffic(run: Run, factor: float) -> Run:
    """Return the run with streets that take `factor` times as long to drive as in its plan."""
    if factor == traffic_of(run):
        return run
    planned_s = seconds(run.arcs["drive_s"] / traffic_of(run))
    return attrs.evolve(run, arcs=run.arcs.assign(drive_s=seconds(planned_s * factor)))


def with_frozen_fleet(scenario: Scenario, run: Run) -> tuple[Scenario, tuple[Zone, ...]]:
    """Give each zone the vehicles that it has in the run. One that has none is not served."""
    of_vehicle = (
        run.vehicles["zone"].tolist() if "zone" in run.vehicles else [""] * len(run.vehicles)
    )
    zones = [attrs.evolve(zone, vehicles=of_vehicle.count(zone.name)) for zone in zones_of(run)]
    stated = scenario.rules.on_demand.zones
    on_demand = attrs.evolve(
        scenario.rules.on_demand,
        max_fleet=len(of_vehicle),
        zones=tuple(
            attrs.evolve(zone, vehicles=of_vehicle.count(name))
            for zone, name in zip(stated, zone_names(stated), strict=True)
        ),
    )
    return scenario.with_table("on_demand", on_demand), tuple(z for z in zones if z.vehicles)


def with_later_timetables(inputs: Inputs, scenario: Scenario) -> Inputs:
    """Read the existing lines again, if the trips last longer than the days that a run stores."""
    stored, last_s = inputs.report.get("existing"), inputs.report["demand"].get("last_s", 0)
    if not (inputs.schedule and stored) or last_s < stored["days"] * DAY_S:
        return inputs
    fault = (
        f"The trips reach into day {last_s // DAY_S + 1:.0f}, but the run stores its existing lines"
        f" up to day {stored['days']} alone, and the files of existing.path {{}}. Restore them, or"
        " give each day's trips as a --demand of its own, with times from that day's midnight."
    )
    if not all(path.exists() for path in scenario.existing.path or ()):
        raise InputError(fault.format("are gone"))
    earlier = [text for text in inputs.report["warnings"] if text not in stored["warnings"]]
    on_stored_date = attrs.evolve(scenario.existing, date=stored["date"])
    read = with_existing_lines(
        attrs.evolve(scenario, existing=on_stored_date),
        attrs.evolve(inputs, report=inputs.report | {"warnings": earlier}),
    )
    if not inputs.report["files"].items() <= read.report["files"].items():
        raise InputError(fault.format("have changed"))
    return attrs.evolve(read, schedule=kept_lines(read.schedule, scenario.existing.keep))
