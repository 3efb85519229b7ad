"""The search where travellers choose, or where money, fleets or existing lines set the terms."""

from collections.abc import Sequence

import mixnet
from mixnet_plugins.designers.cost_search.finalists import best_in_full, finalists
from mixnet_plugins.designers.cost_search.fleets import has_open_fleet, in_a_zone, try_vehicles
from mixnet_plugins.designers.cost_search.provisions import Provisions, Search

_FIRST_SHARE = 0.7
"""The share of the iterations that is spent before the vehicles are settled."""

RESERVE = 80
"""The estimates that are kept back for trying vehicles, sizes of bus and existing lines."""


def sets_terms(problem: mixnet.DesignProblem) -> bool:
    """Return whether the scenario goes beyond captive riders with as many vehicles as they need."""
    is_free = problem.travellers is None and problem.rules.limits.max_operator_cost is None
    has_all = any(zone.is_unlimited for zone in problem.zones[:1])
    return not (is_free and has_all) or len(problem.existing) > 0


def whole_service(
    problem: mixnet.DesignProblem,
    starts: Sequence[Sequence[mixnet.Line]],
    rivals: Sequence[Sequence[mixnet.Line]],
    search: Search,
    reserve: float,
) -> mixnet.Design:
    """Search lines, fit vehicles and existing lines to them, and search on if those may change.

    `reserve` is the budget for running finalists in full, and may be 0. The best of the `rivals`
    may be one of them.
    """
    is_open, provisions = has_open_fleet(problem), Provisions(problem, search, reserve)
    first = mixnet.Provision(vehicles=0 if is_open and problem.travellers is not None else None)
    may_change = is_open or len(problem.all_existing) > len(problem.existing)
    start = min(starts, key=lambda lines: provisions.price(lines, first))
    provisions.improve(start, first, _FIRST_SHARE if may_change else 1.0)
    provisions.price([], first)
    provisions.try_bus_sizes()
    provisions.try_existing()
    if is_open:
        try_vehicles(problem, provisions)
    if may_change:
        best = provisions.best_with_lines
        provisions.improve(best.lines, best.provision, provisions.share_left)
        provisions.try_bus_sizes()
    if not reserve:
        return provisions.best.design
    others, zoned = Provisions(problem, search, reserve), Provisions(problem, search, reserve)
    for lines in rivals:
        others.price(lines, first)
    others.try_bus_sizes()
    # The estimate flatters a zone, whose vehicles must feed the lines too. Only a run can pick it.
    if is_open and provisions.may_price and (zone := in_a_zone(problem, provisions.best)):
        zoned.price(provisions.best.lines, zone)
    promising = [each for each in zoned.tried if each.objective < provisions.best.objective]
    return best_in_full(problem, finalists(provisions, [others.best, *promising])).design
