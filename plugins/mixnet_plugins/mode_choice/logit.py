"""A nested logit among car, bike, foot, and a nest of the bus and the van."""

import math

import attrs
import numpy as np
import pandas as pd

import mixnet
from mixnet_plugins.mode_choice.gumbel import Floats, given_the_choice, nested_with

MODES = "car", "bike", "walk", "transit", "on_demand"

_LEAST_INCOME = 0.1
"""An income counts as at least this share of the reference, or money would be all to some."""


@attrs.frozen(kw_only=True)
class Logit(mixnet.ModeChoice):
    """A nested logit: car, bike, foot, and a nest of bus and van.

    Coefficients are in units of utility, as an estimation prints them. Walking to the service,
    waiting and transfers weigh against `ride_per_min` as their prices do in `[costs]`.
    """

    name = "logit"

    ride_per_min: float = mixnet.option(-0.03, "A minute in a bus or a van.")
    money: float | None = mixnet.option(
        None, "A unit of money. Unset: what ride_per_min and costs.ride_per_h imply."
    )
    car_per_min: float = mixnet.option(-0.03, "A minute by car.", at_most=0)
    bike_per_min: float = mixnet.option(-0.06, "A minute by bike.", at_most=0)
    walk_per_min: float = mixnet.option(-0.06, "A minute of walking all the way.", at_most=0)
    car_cost_per_km: float = mixnet.option(0.15, "The money for a car's kilometre.", at_least=0)
    car_access_min: float = mixnet.option(5.0, "Minutes to fetch and park a car.", at_least=0)
    constants: dict[str, float] | None = mixnet.option(
        None, "By mode: car, bike, walk, transit, on_demand. Unset: 0, and on_demand as transit."
    )
    nest: float = mixnet.option(
        0.5, "Near 0, bus and van are alike to a traveller. 1: a plain logit.", above=0, at_most=1
    )
    income_elasticity: float = mixnet.option(
        0.0, "Money weighs (income / reference_income) to this power.", at_least=-5, at_most=0
    )
    reference_income: float | None = mixnet.option(
        None, "The income at which `money` holds. Unset: the travellers' median.", above=0
    )
    conditional: bool = mixnet.option(
        False, "Draw so that, with today's lines and fare, each takes their observed mode."
    )
    today_fare: float | None = mixnet.option(
        None, "The fare at which the modes were observed. `conditional` needs it.", at_least=0
    )

    def __attrs_post_init__(self) -> None:
        for key, value in attrs.asdict(self).items():
            if isinstance(value, float) and not math.isfinite(value):
                raise mixnet.InputError(f"{key} must be finite, not {value}.")
        for key in ("ride_per_min", "money"):
            if (value := getattr(self, key)) is not None and value >= 0:
                raise mixnet.InputError(f"{key} must be below 0, as it is a loss, not {value}.")
        for mode, constant in (self.constants or {}).items():
            if mode not in MODES:
                raise mixnet.InputError(f"constants has no mode '{mode}'. Use {', '.join(MODES)}.")
            if not math.isfinite(constant):
                raise mixnet.InputError(f"constants must be finite, not {constant} for {mode}.")
        if self.conditional and self.today_fare is None:
            raise mixnet.InputError(
                "conditional needs mode_choice.today_fare, the fare that the observed riders paid."
                " mixnet calibrate sets it."
            )

    def draw(self, problem: mixnet.ModeChoiceProblem) -> mixnet.Travellers:
        count = len(problem.demand)
        terms = problem.rng.gumbel(size=(len(MODES), count))
        of_time = self._utility_of_time(problem)
        of_money = (self.money or of_time) * self._income_factor(problem)
        outside = self._outside_utility(problem, of_money)
        constants = self._constants()
        open_outside = np.where(_is_open(problem), outside + constants[:3], -np.inf)
        if self.conditional:
            today = of_time * _today(problem) + of_money * (self.today_fare or 0) + constants[3]
            is_observed = problem.demand.columns["observed_mode"] == np.c_[list(MODES[:4])]
            terms[:4] = given_the_choice(terms[:4], np.vstack([open_outside, today]), is_observed)
        terms[4] = nested_with(terms[3], terms[4], self.nest)
        best = (open_outside + terms[:3]).argmax(axis=0), np.arange(count)
        tastes = constants + terms
        return mixnet.Travellers(
            outside_mode=np.array(MODES, object)[best[0]],
            outside_cost=outside[best] / of_money,
            transit_liking=(tastes[best] - tastes[3]) / of_money,
            on_demand_liking=(tastes[best] - tastes[4]) / of_money,
            time_weight=of_time / of_money,
        )

    def _utility_of_time(self, problem: mixnet.ModeChoiceProblem) -> float:
        """Return the utility of as much time in the service as `[costs]` prices at 1."""
        if not (ride_per_h := problem.rules.costs.ride_per_h):
            raise mixnet.InputError("costs.ride_per_h must be above 0 for mode_choice 'logit'.")
        return self.ride_per_min * 60 / ride_per_h

    def _income_factor(self, problem: mixnet.ModeChoiceProblem) -> Floats:
        """Whoever has no known income has the reference."""
        if not self.income_elasticity:
            return np.ones(len(problem.demand))
        if "income" not in problem.demand.columns:
            raise mixnet.InputError(
                "mode_choice.income_elasticity is set, but the trips have no income. Name its"
                " column in demand.columns.income."
            )
        income = pd.to_numeric(pd.Series(problem.demand.columns["income"]), errors="coerce")
        ratio = income / (self.reference_income or income[income > 0].median())
        return ratio.fillna(1).clip(lower=_LEAST_INCOME).to_numpy() ** self.income_elasticity

    def _outside_utility(self, problem: mixnet.ModeChoiceProblem, of_money: Floats) -> Floats:
        """Return that of time and money alone, with a row for car, bike and foot."""
        car = self.car_per_min * (problem.car_s / 60 + self.car_access_min)
        car = car + of_money * self.car_cost_per_km * problem.car_m / 1000
        bike, walk = self.bike_per_min * problem.bike_s, self.walk_per_min * problem.walk_s
        return np.array([car, bike / 60, walk / 60])

    def _constants(self) -> Floats:
        """Return a column, with a row for each of the MODES."""
        given = self.constants or {}
        given = {"on_demand": given.get("transit", 0.0)} | given
        return np.array([[given.get(mode, 0.0)] for mode in MODES])


def _is_open(problem: mixnet.ModeChoiceProblem) -> Floats:
    """Return who can drive, cycle and walk. Whoever was seen in a car has the use of one."""
    columns, unknown = problem.demand.columns, np.full(len(problem.demand), "")
    observed = columns.get("observed_mode", unknown)
    return np.array(
        [(columns.get(f"has_{mode}", unknown) != "0") | (observed == mode) for mode in MODES[:3]]
    )


def _today(problem: mixnet.ModeChoiceProblem) -> Floats:
    if "observed_mode" not in problem.demand.columns or (today := problem.today) is None:
        raise mixnet.InputError(
            "mode_choice.conditional needs today's lines and trips with observed modes. Set"
            " existing.path and demand.columns.mode, or turn it off."
        )
    return today
