"""The streets and the timetables of a scenario or a run."""

from pathlib import Path

import attrs

from mixnet.config.draft import flat
from mixnet.config.load import Overrides, ScenarioSource, given_overrides, load_draft
from mixnet.config.scenario import Scenario
from mixnet.errors import InputError
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.timetables.settings import ExistingSettings, kept_lines
from mixnet.model.network import Network
from mixnet.pipeline.pipeline import read
from mixnet.pipeline.reading import with_existing_lines
from mixnet.pipeline.stages import Stages
from mixnet.results.run import Run
from mixnet.results.service import city_of
from mixnet.service.existing import existing_routes
from mixnet.service.lines import Route
from mixnet.simulation.timetable.freezing import frozen_design
from mixnet.simulation.timetable.planned_trips import planned_routes
from mixnet.studies.results import RESULT_FILES, as_run

_ON_FOOT = (("limits", "max_walk_min"), ("network", "walk_speed_kmh"))


@attrs.frozen(eq=False)
class Offer:
    """What travellers can use. Each route has a timetable. `scenario` says how they walk."""

    network: Network
    routes: tuple[Route, ...]
    scenario: Scenario

    @staticmethod
    def of(source: Run | ScenarioSource, overrides: Overrides, last_s: float) -> "Offer":
        """Read a scenario without its trips, for the days up to `last_s`, or take a run's lines."""
        if not (isinstance(source, Run) or _holds_result(source)):
            return _of_scenario(load_draft(source, overrides).resolve(), last_s)
        return _of_run(as_run(source, "a matrix"), overrides)  # type: ignore[arg-type]


def split_settings(overrides: Overrides) -> tuple[Overrides, DemandSettings]:
    """Take out the `demand.*` keys, which here say how to read the places."""
    given = list(flat(overrides.get("settings") or {}, ""))
    of_places, others = (
        {".".join(filter(None, key)): value for key, value in given if (key[0] == "demand") == own}
        for own in (True, False)
    )
    return overrides | {"settings": others}, load_draft(of_places, {}).resolve().demand


def _holds_result(source: ScenarioSource) -> bool:
    if source is None or hasattr(source, "keys"):
        return False
    return any((Path(source).expanduser() / name).exists() for name in RESULT_FILES)


def _of_scenario(scenario: Scenario, last_s: float) -> Offer:
    streets = attrs.evolve(scenario, demand=DemandSettings(), existing=ExistingSettings())
    city = attrs.evolve(read(streets, Stages()), demand=None)
    schedule = with_existing_lines(scenario, city, last_s).schedule
    routes = existing_routes(kept_lines(schedule, scenario.existing.keep))
    return Offer(city.network, routes, scenario)


def _of_run(run: Run, overrides: Overrides) -> Offer:
    named = given_overrides(overrides)
    named.pop("plugins", None)
    for key in (*named.pop("settings", {}), *named):
        if key != "limits.max_walk_min" and not key.startswith("sizes."):
            raise InputError(
                f"{key} cannot be changed for a run, which keeps its streets and lines. Here, you"
                " can set limits.max_walk_min, and demand.* for the places."
            )
    run.check()
    stored = {f"{table}.{key}": run.summary["scenario"][table][key] for table, key in _ON_FOOT}
    city = city_of(run)
    design = frozen_design(run, city)
    routes = *design.existing, *planned_routes(design)
    return Offer(city.network, routes, load_draft(stored, overrides).resolve())
