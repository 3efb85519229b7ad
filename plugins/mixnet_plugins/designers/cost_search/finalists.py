"""Run the last few whole designs in full, on further draws of the travellers."""

import itertools
import math
from collections.abc import Sequence

import mixnet
from mixnet_plugins.designers.cost_search.provisions import Candidate, Provisions

_MOST_FINALISTS = 3

_TRAVELLERS_PER_ROUND, _MOST_DAYS = 3000, 4
"""A round has as many days as give it so many travellers, or one under `search.evaluations`."""

_TRAVELLERS_FOR_ONE_ROUND = 20_000
"""With so many, one day has little luck in it, and takes long."""


def finalists(provisions: Provisions, rivals: Sequence[Candidate]) -> list[Candidate]:
    """Return the best design of each kind, and the rivals, if they come near the best of all."""
    ranked = sorted(provisions.tried, key=lambda each: each.objective)
    kinds = {_kind(each): each for each in reversed(ranked)}
    best, *others = sorted(
        dict.fromkeys([*kinds.values(), *rivals]), key=lambda each: each.objective
    )
    near = [each for each in others if each.objective < provisions.near_the_best]
    return [best, *near][:_MOST_FINALISTS]


def best_in_full(problem: mixnet.DesignProblem, candidates: Sequence[Candidate]) -> Candidate:
    """Return the one that is left when the worst so far drops out after each round."""
    days = min(math.ceil(_TRAVELLERS_PER_ROUND / len(problem.demand)), _MOST_DAYS)
    has_choice, draws = problem.travellers is not None, itertools.count(1)
    days = days if has_choice and problem.evaluations_left == math.inf else 1
    is_one_round = not has_choice or len(problem.demand) >= _TRAVELLERS_FOR_ONE_ROUND
    sums = dict.fromkeys(candidates, 0.0)
    while len(sums) > 1:
        for draw in itertools.islice(draws, days):
            for each in sums:
                sums[each] += _objective(
                    problem.under(each.provision, draw=draw * has_choice), each
                )
        ranked = sorted(sums, key=sums.__getitem__)
        sums = {each: sums[each] for each in ranked[: 1 if is_one_round else -1]}
    return next(iter(sums))


def _kind(candidate: Candidate) -> tuple[object, ...]:
    """Lines alone, vehicles alone of each size, a mix, or nothing: the estimate errs by kind."""
    provision, has_lines = candidate.provision, bool(candidate.lines)
    seats = None if has_lines else provision.capacity
    return has_lines, provision.vehicles != 0, seats, bool(provision.keep)


def _objective(problem: mixnet.DesignProblem, candidate: Candidate) -> float:
    is_operable = problem.rules.buses.preset == "operable"
    return problem.objective_of(
        (problem.simulate if is_operable else problem.evaluate)(candidate.lines)
    )
