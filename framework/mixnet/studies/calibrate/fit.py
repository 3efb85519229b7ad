"""Fit a model's constants, so that it gives the observed shares under today's service."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from scipy.special import logit

from mixnet.errors import InputError
from mixnet.interfaces.plugin import title
from mixnet.model.arrays import Array
from mixnet.model.travellers import OUTSIDE_MODES
from mixnet.pipeline.draws import Draws

MODES = (*OUTSIDE_MODES, "transit")

_FIRST_DRAW = 100
"""Runs are scored and searched on earlier ones."""

_CHOICES, _MOST_DRAWS = 400_000, 100
"""So many choices leave a share with a standard error below 0.1 points."""

_TOLERANCE, _MOST_STEPS, _DAMPING = 2e-4, 60, 0.7
_GOOD_ENOUGH = 0.005
_OVERWHELMING = 1000.0


@attrs.frozen(eq=False)
class Survey:
    """The travellers whose mode is known, and today's service as each of them meets it.

    `time_cost` is the price of the time of their journey on lines, by request.
    """

    draws: Draws
    model: Any
    observed_mode: Array
    time_cost: Array
    fare: float

    @property
    def is_known(self) -> Array:
        """Whether each request was observed in one of the MODES."""
        return np.isin(self.observed_mode, MODES)

    @property
    def observed(self) -> Array:
        """By traveller and mode: 1 for the one that they took."""
        return (self.observed_mode[self.is_known, None] == np.array(MODES)).astype(float)

    def modelled(self, constants: Mapping[str, float]) -> Array:
        """By traveller and mode: the share of the draws in which they take it."""
        model = attrs.evolve(self.model, constants=dict(constants))
        count = min(-(-_CHOICES // len(self.time_cost)), _MOST_DRAWS)
        taken = np.zeros((len(self.time_cost), len(MODES)))
        for number in range(_FIRST_DRAW, _FIRST_DRAW + count):
            if (travellers := self.draws.draw(number, model)) is None:
                raise InputError(f"The {title(model)} has captive riders, and so no shares to fit.")
            rides = travellers.transit_cost(self.time_cost, self.fare) < travellers.outside_cost
            outside = [~rides & (travellers.outside_mode == mode) for mode in OUTSIDE_MODES]
            taken += np.column_stack([*outside, rides])
        return taken[self.is_known] / count


def fitted_constants(survey: Survey) -> dict[str, float]:
    """Return the constants. The first mode that anybody took keeps its own, as the reference.

    Each step moves a constant by the gap in log odds, within the shares that its mode can have.
    """
    given, observed = dict(survey.model.constants or {}), survey.observed.mean(axis=0)

    def shares(values: Array) -> Array:
        return survey.modelled(given | dict(zip(MODES, values.tolist(), strict=True))).mean(axis=0)

    values = np.array([given.get(mode, 0.0) for mode in MODES])
    least, most = (
        np.diag([shares(values + push) for push in sign * _OVERWHELMING * np.eye(len(MODES))])
        for sign in (-1, 1)
    )
    _require_within(observed, least, most)

    def odds(share: Array) -> Array:
        edge = _TOLERANCE / 4
        return logit(((share - least) / (most - least).clip(min=edge)).clip(edge, 1 - edge))

    reference = np.flatnonzero(observed)[0]
    for _ in range(_MOST_STEPS):
        if np.abs((modelled := shares(values)) - observed).max() <= _TOLERANCE:
            break
        step = _DAMPING * (odds(observed) - odds(modelled))
        values = (values + step - step[reference]).round(4)
    else:
        modelled = shares(values)
    if abs(modelled - observed)[worst := np.abs(modelled - observed).argmax()] > _GOOD_ENOUGH:
        raise _out_of_reach(
            worst, observed, f"beside the others' it stays at {modelled[worst]:.1%}"
        )
    return given | dict(zip(MODES, values.tolist(), strict=True))


def _require_within(observed: Array, least: Array, most: Array) -> None:
    for mode in np.flatnonzero(observed > most + _GOOD_ENOUGH)[::-1].tolist():
        raise _out_of_reach(mode, observed, f"only {most[mode]:.1%} of the travellers can take it")
    for mode in np.flatnonzero(observed < least - _GOOD_ENOUGH).tolist():
        raise _out_of_reach(mode, observed, f"{least[mode]:.1%} of the travellers have no other")


def _out_of_reach(mode: Any, observed: Array, why: str) -> InputError:
    advice = "Check the trips' modes, and who has a car or a bike."
    if MODES[mode] == "transit":
        advice = "Check that existing.path has all lines, at the trips' hours, and raise"
        advice += " limits.max_walk_min if riders walk further to them."
    return InputError(
        f"No value of mode_choice.constants.{MODES[mode]} gives the observed share of"
        f" {observed[mode]:.1%}: {why}. {advice}"
    )
