"""One day of a simulation: what it may change of a run, its trips, and its own run."""

from collections import UserDict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import attrs

from mixnet.config.draft import flat
from mixnet.config.load import Overrides, given_overrides, load_draft, registry_with
from mixnet.config.scenario import DEFAULT_PLUGINS, Scenario
from mixnet.errors import InputError
from mixnet.inputs.read import Inputs, read_trips, read_zones
from mixnet.model.arrays import Array
from mixnet.model.network import Network
from mixnet.model.travellers import Travellers
from mixnet.pipeline.cache.stages import StageCache
from mixnet.pipeline.city import prepared_city
from mixnet.pipeline.draws import SCORED, Draws
from mixnet.pipeline.memory import require_short_span
from mixnet.pipeline.other_day import in_traffic, with_frozen_fleet, with_later_timetables
from mixnet.pipeline.pipeline import require_trips
from mixnet.pipeline.reading import within_sizes
from mixnet.pipeline.replay import replay
from mixnet.pipeline.stages import Stages
from mixnet.pipeline.versions import versions
from mixnet.results.city import demand_of, network_of
from mixnet.results.plan import has_planned_trips
from mixnet.results.run import Run
from mixnet.results.service import schedule_of, service_tables, zones_of
from mixnet.results.welfare import travellers_of
from mixnet.routing.city import City

_SERVING = ("assigner", "solver")
_OFFERING = ("chooser", "residual")
"""These decide who travels on demand, which the plan says already for its own trips."""

_BUS_TIMES = ("dwell_s", "stop_loss_s", "layover_share")


@attrs.frozen(eq=False)
class Day:
    """The `source` run's design with the `inputs` of one day. `kinds` of plugin still have work."""

    source: Run
    scenario: Scenario
    kinds: tuple[str, ...]
    inputs: Inputs
    changed: set[tuple[str, str]]

    @staticmethod
    def read(source: Run, overrides: Overrides) -> "Day":
        """Return the day that these arguments describe, for a run that has passed the check."""
        changed = set(_changed_keys(overrides))
        reads_trips = any(table == "demand" for table, _ in changed)
        is_own = has_planned_trips(source) and not reads_trips
        kinds: tuple[str, ...] = _SERVING if is_own else _SERVING + _OFFERING
        needs_model = reads_trips or overrides.get("mode_choice") is not None
        if source.travellers is not None and (needs_model or _has_model(source, overrides)):
            kinds += ("mode_choice",)
        _require_unfrozen(changed, kinds)
        scenario = _scenario(source, kinds, overrides)
        inputs = Inputs(
            network=network_of(source),
            demand=demand_of(source),
            report=source.summary["inputs"],
            schedule=schedule_of(source),
        )
        if reads_trips:
            inputs = _with_other_trips(scenario, inputs)
        require_short_span(require_trips(inputs), scenario.sizes)
        return Day(source, scenario, kinds, with_later_timetables(inputs, scenario), changed)

    def run(self, traffic: float, stages: Stages, store: StageCache) -> Run:
        """Return the checked run. Other trips or slower traffic get no further vehicles."""
        source, scenario, zones = (
            in_traffic(self.source, traffic),
            self.scenario,
            zones_of(self.source),
        )
        same_trips, stored = "residual" not in self.kinds, source.summary
        day: dict[str, Any] = {"traffic": traffic} if traffic > 1 else {}
        if day or not same_trips:
            scenario, zones = with_frozen_fleet(scenario, source)
            day["frozen_fleet"] = len(source.vehicles)
            stored = {key: stored[key] for key in stored if key != "spare_vehicles"}
        stages.programs.add(**stored.get("solved", {"programs": 0, "inexact": 0}))
        streets = network_of(source), source.arcs["kept"].to_numpy() == 1
        demand, service = require_trips(self.inputs), (zones, self.inputs.schedule)
        city = prepared_city(*streets, demand, scenario.rules, service, stages, store)
        is_other = day or any(table == "mode_choice" for table, _ in self.changed)
        if is_other and source.travellers is not None:  # slower traffic slows their cars too
            city = attrs.evolve(city, travellers=self._drawn_again(scenario, city))
        elif source.travellers is not None:
            city = attrs.evolve(city, travellers=travellers_of(source))
        unused = DEFAULT_PLUGINS.keys() - self.kinds
        summary = stored | {
            "scenario": _merged(scenario.as_tables(), stored["scenario"], unused),
            "versions": _merged(versions(scenario), stored.get("versions", {}), unused),
            "inputs": self.inputs.report,
        }
        source = attrs.evolve(source, summary=summary, **{"zones": None} | service_tables(city))
        return replay(source, scenario, city, stages, store, same_trips=same_trips, day=day)

    def _drawn_again(self, scenario: Scenario, city: City) -> Travellers | None:
        if "mode_choice" not in self.kinds:
            raise InputError(
                "In slower traffic, travellers are drawn again by the run's mode_choice, which is"
                " not installed. Load its file with --plugin."
            )
        return Draws(scenario, city, city.existing).draw(SCORED)


def _has_model(source: Run, overrides: Overrides) -> bool:
    """The plan's own travellers are stored, so their day needs no model."""
    name = source.summary["scenario"]["mode_choice"]["name"]
    return name in registry_with(overrides.get("plugins")).names("mode_choice")


def _changed_keys(overrides: Overrides) -> Iterator[tuple[str, str]]:
    named = given_overrides(overrides)
    named.pop("plugins", None)
    named.pop("metrics", None)
    for layer in (named.pop("settings", {}), named):
        yield from (key for key, _ in flat(layer, ""))


def _require_unfrozen(changed: set[tuple[str, str]], kinds: tuple[str, ...]) -> None:
    for table, key in sorted(changed):
        if table in ("seed", "demand", *kinds) or (table == "buses" and key in _BUS_TIMES):
            continue
        if (table, key) == ("search", "seed"):
            continue
        if table in _OFFERING:
            raise InputError(
                f"A {table} has nothing to decide for the plan's own trips. Leave it out, or give"
                " other trips with --demand."
            )
        raise InputError(
            f"{table}.{key} cannot be changed in a simulation, which keeps the design and its"
            " prices as they are. Set it in mixnet compose --simulate. Here, you can change seed,"
            f" demand.* and {', '.join(f'buses.{name}' for name in _BUS_TIMES)}."
        )


def _scenario(source: Run, kinds: tuple[str, ...], overrides: Overrides) -> Scenario:
    """Return the run's scenario. Plugins that have done their work need not be at hand."""
    stored = source.summary["scenario"]
    tables = {name: stored[name] for name in stored if name in kinds or name not in DEFAULT_PLUGINS}
    draft = load_draft(tables, overrides)
    for kind in kinds:
        name = draft.tables[kind]["name"].value
        is_the_runs = name == stored.get(kind, {}).get("name")
        if is_the_runs and name not in draft.registry.names(kind):
            raise InputError(
                f"The run was made with the {kind} '{name}', which is not installed. Load its file"
                f" with --plugin, or name another with --{kind}. In Python, pass it as {kind}=."
            )
    return draft.resolve()


def _merged(new: dict[str, Any], old: Mapping[str, Any], unused: set[str]) -> dict[str, Any]:
    """Return the new entries, but the old ones for the kinds of plugin that were not used."""
    return new | {kind: old[kind] for kind in unused if kind in old}


@within_sizes
def _with_other_trips(scenario: Scenario, inputs: Inputs) -> Inputs:
    if scenario.demand.path is None and scenario.demand.land_use is None:
        raise InputError(
            "The run's trips were generated with its city, so demand.* has nothing to apply to."
            " Give --demand FILE, or --demand synthetic."
        )
    demand, _, report = read_trips(
        inputs.network,
        _Zones(scenario, inputs.network),
        scenario.demand,
        inputs.report,
        max_walk_s=scenario.rules.limits.max_walk_s,
        seed=scenario.seed,
        readers=scenario.readers,
        columns=scenario.trip_columns,
    )
    return attrs.evolve(inputs, demand=demand, report=report)


class _Zones(UserDict[str, Array]):
    """A run does not store the zones of its network. They are read again if the trips need them."""

    def __init__(self, scenario: Scenario, network: Network) -> None:
        self._scenario, self._network = scenario, network

    @cached_property
    def data(self) -> dict[str, Array]:  # type: ignore[override]
        return read_zones(self._scenario.network, self._network, self._scenario.readers)
