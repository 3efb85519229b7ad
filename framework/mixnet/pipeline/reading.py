"""Read the files of a scenario, each within the scenario's `[sizes]`."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from mixnet.config.scenario import Scenario
from mixnet.inputs import limits
from mixnet.inputs.read import Inputs, read_inputs
from mixnet.inputs.service_zones import service_zones
from mixnet.inputs.timetables.existing import with_schedule
from mixnet.model.zones import Zone

_P = ParamSpec("_P")
_T = TypeVar("_T")


def within_sizes(
    read: Callable[Concatenate[Scenario, _P], _T],
) -> Callable[Concatenate[Scenario, _P], _T]:
    """Hold all that a function reads to the sizes of the scenario that it is given first."""

    @wraps(read)
    def held(scenario: Scenario, /, *arguments: _P.args, **keywords: _P.kwargs) -> _T:
        with limits.within(scenario.sizes):
            return read(scenario, *arguments, **keywords)

    return held


@within_sizes
def read_city(scenario: Scenario) -> Inputs:
    """Read or generate the streets and the trips."""
    return read_inputs(
        scenario.network,
        scenario.demand,
        scenario.generator,
        max_walk_s=scenario.rules.limits.max_walk_s,
        seed=scenario.seed,
        readers=scenario.readers,
        columns=scenario.trip_columns,
    )


@within_sizes
def with_existing_lines(scenario: Scenario, city: Inputs, last_s: float = 0.0) -> Inputs:
    """Add the existing lines, on the days of the trips and up to `last_s`."""
    return with_schedule(city, scenario.existing, last_s)


@within_sizes
def read_service_zones(scenario: Scenario, city: Inputs) -> tuple[Zone, ...]:
    """Read the zones in which on-demand vehicles work."""
    return service_zones(scenario.rules.on_demand, city.network, city.schedule)
