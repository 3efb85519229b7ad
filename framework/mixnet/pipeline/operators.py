"""An operator for each service that a designer may provide, on each draw of the travellers."""

from collections.abc import Callable
from functools import lru_cache

import attrs

from mixnet.config.scenario import Scenario
from mixnet.estimate.outside import Vans
from mixnet.interfaces.plugin import require
from mixnet.model.buses import Buses
from mixnet.model.provision import Provision
from mixnet.model.schedule import Schedule
from mixnet.model.travellers import Travellers
from mixnet.model.zones import Zone
from mixnet.pipeline.cache.stages import StageCache
from mixnet.pipeline.draws import SCORED
from mixnet.pipeline.operator import Operator
from mixnet.pipeline.stages import Stages
from mixnet.routing.city import City

_KEPT_OPERATORS, _KEPT_DRAWS = 3, 4


class Operators:
    """`schedule` has all existing lines, and `draw` gives the travellers of each draw."""

    def __init__(
        self,
        scenario: Scenario,
        city: City,
        schedule: Schedule,
        draw: Callable[[int], Travellers | None],
        stages: Stages,
        stage_cache: StageCache,
    ) -> None:
        self.schedule = schedule
        self._scenario, self._city, self._draw = scenario, city, lru_cache(_KEPT_DRAWS)(draw)
        self._stages, self._cache = stages, stage_cache
        self._vans: dict[tuple[Provision, int], list[Vans]] = {}
        self._has_choice = self._draw(SCORED) is not None
        self._operator = lru_cache(_KEPT_OPERATORS)(self._new_operator)

    def for_search(self, provision: Provision, draw: int = 0) -> Operator:
        """Designers meet other draws of the travellers than the one on which they are scored."""
        return self._operator(provision, SCORED + (1 + draw) * self._has_choice)

    def for_score(self, provision: Provision) -> Operator:
        """Return the operator of the run itself."""
        return self._operator(provision, SCORED)

    def _new_operator(self, provision: Provision, draw: int) -> Operator:
        scenario, city = self._scenario, self._city
        if provision != Provision():
            scenario, city = self._provided(provision)
        if (travellers := self._draw(draw)) is not None:
            city = attrs.evolve(city, travellers=travellers)
        vans = self._vans.setdefault((attrs.evolve(provision, bus_capacity=None), draw), [])
        return Operator(
            scenario,
            city,
            self._stages,
            self._cache,
            redraw=lambda n: self._draw(draw + n),
            vans=vans,
        )

    def _provided(self, provision: Provision) -> tuple[Scenario, City]:
        """Return the scenario and the city with a designer's decisions, or raise WrongAnswer."""
        scenario, city = self._scenario, self._city
        on_demand, zones = scenario.rules.on_demand, city.zones
        if provision.zones is not None or provision.vehicles is not None:
            zones = _checked_zones(provision, city)
            fleets = [zone.vehicles for zone in zones]
            fleet = None if None in fleets else sum(count or 0 for count in fleets)
            is_within = on_demand.max_fleet is None or (
                fleet is not None and fleet <= on_demand.max_fleet
            )
            require(
                is_within, f"its fleet is not within on_demand.max_fleet, {on_demand.max_fleet}"
            )
            on_demand = attrs.evolve(on_demand, max_fleet=fleet, zones=())
        on_demand = attrs.evolve(on_demand, capacity=provision.capacity or on_demand.capacity)
        existing, settings = city.existing, scenario.existing
        if provision.keep:
            unknown = set(provision.keep) - set(self.schedule.lines["line_id"])
            require(not unknown, f"it keeps lines that do not exist, such as {sorted(unknown)[:3]}")
            existing = self.schedule.only({*existing.lines["line_id"], *provision.keep})
            settings = attrs.evolve(settings, keep=tuple(existing.lines["line_id"]))
        rules, city_rules = (
            attrs.evolve(
                each, on_demand=on_demand, buses=_up_to(each.buses, provision.bus_capacity)
            )
            for each in (scenario.rules, city.rules)
        )
        city = attrs.evolve(city, rules=city_rules, zones=zones, existing=existing)
        return attrs.evolve(scenario, rules=rules, existing=settings), city


def _up_to(buses: Buses, seats: int | None) -> Buses:
    if seats is None:
        return buses
    least = 1 if buses.sizes == "any" else min(buses.sizes)
    is_on_sale = least <= seats <= buses.max_capacity
    require(is_on_sale, f"its bus_capacity is not between {least} and {buses.max_capacity}")
    return attrs.evolve(buses, max_capacity=seats)


def _checked_zones(provision: Provision, city: City) -> tuple[Zone, ...]:
    """Return the zones that have vehicles, each with a name, and with its stops on the roads."""
    if provision.zones is None:
        return (Zone(vehicles=provision.vehicles),) if provision.vehicles else ()
    require(provision.vehicles is None, "it gives both vehicles and zones; give the zones' own")
    zones = []
    for number, zone in enumerate(provision.zones, start=1):
        require(isinstance(zone, Zone), f"expected mixnet.Zone, got {zone!r:.60}")
        for nodes in (zone.area, zone.stops, zone.hubs):
            is_known = nodes is None or ((nodes >= 0) & (nodes < city.network.node_count)).all()
            require(is_known, f"zone {number} has a node that is not in the network")
        is_on_roads = zone.stops is None or city.roads.contains(zone.stops).all()
        require(is_on_roads, f"zone {number} has a stop that is not on the roads")
        zones += [attrs.evolve(zone, name=zone.name or f"zone {number}")] * (zone.vehicles != 0)
    require(len({zone.name for zone in zones}) == len(zones), "two zones have one name")
    return tuple(zones)
