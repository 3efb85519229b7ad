"""The split of the money between lines and vehicles, and the vehicles' size and zone."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import attrs
import numpy as np

import mixnet
from mixnet_plugins.designers.cost_search.provisions import Candidate, Provisions

_FLEET_SHARES = (0.1, 0.25, 0.45, 0.7)
_SHARE_PER_FLEET = 0.04
"""Each fleet leaves other money and other riders, so the lines get this share of the iterations."""

_TRIPS_PER_VEHICLE = 20
"""For the least cost, the fleets are shares of one that has a vehicle for so many of all trips."""

_POOLING_GAIN = 1.3
"""A larger fleet, or one of larger vehicles, gains up to so many times as much for its money."""

_SEATS = (4, 8, 16)
_ZONE_SHARE = 0.6
"""A zone holds this share of the ends of the trips that lines have not won."""


def has_open_fleet(problem: mixnet.DesignProblem) -> bool:
    """Return whether the vehicles are the designer's to decide.

    They are where the scenario names neither a fleet nor zones, and somebody may go without one.
    """
    may_refuse = (
        problem.travellers is not None or problem.rules.limits.max_operator_cost is not None
    )
    return may_refuse and len(problem.zones) == 1 and problem.zones[0].is_unlimited


def try_vehicles(problem: mixnet.DesignProblem, provisions: Provisions) -> None:
    """Try ever larger fleets beside lines, other sizes, and vehicles with no line."""
    base = provisions.best_with_lines
    at_best_alone = _try_splits(problem, provisions, base)
    mixed = provisions.best_with_lines
    if vehicles := mixed.provision.vehicles:

        def with_seats(seats: int) -> float:
            resized = attrs.evolve(mixed.provision, capacity=seats)
            count = min(vehicles, _affordable(problem, resized))
            return provisions.price(mixed.lines, attrs.evolve(resized, vehicles=int(count)))

        _try_sizes(problem, mixed.objective, with_seats)
    if at_best_alone < provisions.best.objective:
        alone = mixnet.Provision(keep=base.provision.keep)
        _try_sizes(
            problem,
            provisions.price([], alone),
            lambda seats: provisions.price([], attrs.evolve(alone, capacity=seats)),
        )
        if problem.objective == "total":
            provisions.price(mixed.lines, attrs.evolve(base.provision, vehicles=None))


def _try_splits(problem: mixnet.DesignProblem, provisions: Provisions, base: Candidate) -> float:
    """Return the objective that vehicles alone could reach at best, by the last fleet tried."""
    nothing = provisions.price([], attrs.evolve(base.provision, vehicles=0))
    affordable, at_best_alone = _affordable(problem, base.provision), np.inf
    most = min(affordable, len(problem.demand) / _TRIPS_PER_VEHICLE)
    most = affordable if problem.objective == "ridership" and affordable < np.inf else most
    lines: Sequence[mixnet.Line] = base.lines
    for count in sorted(
        {int(min(max(round(s * most), 1), affordable)) for s in _FLEET_SHARES} - {0}
    ):
        provision = attrs.evolve(base.provision, vehicles=count)
        if (alone := provisions.price([], provision)) == np.inf:
            break
        at_best_alone = nothing + (alone - nothing) * _POOLING_GAIN * max(most / count, 1)
        lines = provisions.improve(lines, provision, _SHARE_PER_FLEET)
        if min(provisions.price(lines, provision), alone) > provisions.near_the_best:
            break
    return at_best_alone


def _try_sizes(
    problem: mixnet.DesignProblem, to_beat: float, price: Callable[[int], float]
) -> None:
    """Go up from the scenario's size of vehicle, and down, for as long as that gains."""
    own = problem.rules.on_demand.capacity
    for sizes in [s for s in _SEATS if s > own], [s for s in reversed(_SEATS) if s < own]:
        for seats in sizes:
            if (objective := price(seats)) >= to_beat:
                break
            to_beat = objective


def _affordable(problem: mixnet.DesignProblem, provision: mixnet.Provision) -> float:
    """Return how many of a provision's vehicles the budget pays for beside its kept lines."""
    with suppress(mixnet.InputError):
        money, beside_one = (
            problem.under(attrs.evolve(provision, vehicles=count)).money_for_lines
            for count in (0, 1)
        )
        is_free = money == beside_one > 0
        return np.inf if is_free else money // (money - beside_one) if beside_one else 0
    return 0


def in_a_zone(problem: mixnet.DesignProblem, mixed: Candidate) -> mixnet.Provision | None:
    """Put the vehicles round the middle of the trips still to win, with the termini as hubs."""
    _, lines, provision, *_ = mixed
    if not (lines and provision.vehicles):
        return None
    if not len(wanted := problem.under(provision).expected(lines).on_demand):
        return None
    ends = np.append(problem.demand.origin[wanted], problem.demand.destination[wanted])
    xy_m = problem.network.xy_m
    away_m = np.hypot(*(xy_m - np.median(xy_m[ends], axis=0)).T)
    area = np.flatnonzero(away_m <= np.quantile(away_m[ends], _ZONE_SHARE))
    hubs = np.setdiff1d([node for line in lines for node in line.nodes[[0, -1]]], area)
    zone = mixnet.Zone(vehicles=provision.vehicles, area=area, hubs=hubs)
    return attrs.evolve(provision, vehicles=None, zones=[zone])
