"""What on-demand trips cost, learnt from a few simulations.

The fleet follows the peak of the workload: the trips that are under way at once. How many vehicles
a workload takes, and what a trip costs besides, is interpolated between simulated sets of trips.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mixnet.jit import inline_kernel, int64, leaf_kernel
from mixnet.model.arrays import Array
from mixnet.routing.city import City

_BIN_S = 300
_OVERHEAD_S = 600
"""A trip ties a vehicle up for longer than its drive, and costs its rider more than that."""

_FEEDER_OVERHEAD_S = 120
"""What a leg to or from a stop adds to a vehicle's work. It pools better. From generated cities."""

RIDERS_OWN_S = _OVERHEAD_S - _FEEDER_OVERHEAD_S
"""The rider of such a leg still walks and waits as for any trip, and so pays for this much more."""

_PEAKEDNESS = 6
"""The peak is the norm of this order, so that times near it count too."""


class Observed(NamedTuple):
    """A simulation's vehicles, and all its costs apart from having them.

    The operator pays `operating_cost` of those, and the riders bear the rest.
    """

    fleet: float
    running_cost: float
    operating_cost: float


class _Knot(NamedTuple):
    peak: float
    fleet: float
    price_per_s: float
    operating_per_s: float


class Curve(NamedTuple):
    """The model for kernels. Each row of `knots` is a `_Knot`; with none, trips cost nothing."""

    first_s: float
    bins: int
    capital: float
    knots: Array

    def times(self, weight: float) -> "Curve":
        """Return the curve on which all trips cost so many times as much."""
        return self._replace(knots=self.knots * [1, weight, weight, weight])


class OnDemandModel:
    """`samples` are sets of requests, smallest first. Each is simulated when it is first needed."""

    def __init__(
        self, city: City, samples: Sequence[Array], observe: Callable[[Array], Observed]
    ) -> None:
        time_s, rules = city.demand.time_s, city.rules
        self._city, self._observe = city, observe
        self._first_s = float(time_s.min() // _BIN_S * _BIN_S)
        self._bins = int((time_s.max() - self._first_s + 2 * city.direct_s.max() + 3600) // _BIN_S)
        self._capital = float(rules.costs.capital(rules.on_demand.capacity))
        spans = self.spans(time_s, busy_times_s(city.direct_s))
        by_peak = {_peak(self._workload(spans[:, part])): part for part in samples if len(part)}
        self._peaks, self._samples = np.array(list(by_peak)), list(by_peak.values())
        self._knots: dict[int, _Knot] = {}

    @property
    def free_curve(self) -> Curve:
        """A curve that takes no simulation, for kernels whose on-demand cost is not wanted."""
        return Curve(self._first_s, self._bins, self._capital, np.zeros((0, len(_Knot._fields))))

    @property
    def whole_curve(self) -> Curve:
        """The curve through all the samples."""
        knots = [self._knot(index) for index in range(-1, len(self._samples)) if self._samples]
        return self.free_curve._replace(knots=np.reshape(knots, (-1, len(_Knot._fields))))

    def spans(self, time_s: ArrayLike, busy_s: ArrayLike) -> Array:
        """Return the bins in which trips start, and those before which they end."""
        start_s, busy_s = np.broadcast_arrays(np.asarray(time_s, float) - self._first_s, busy_s)
        times_s = np.array([start_s, start_s + np.minimum(busy_s, 1e6)])
        return np.clip(times_s * (1 / _BIN_S) + 0.5, 0, self._bins).astype(np.int64)

    def _workload(self, spans: Array) -> Array:
        start, end = (np.bincount(row, minlength=self._bins + 1) for row in spans)
        return np.cumsum(start - end).astype(float)

    def forecast(self, time_s: Array, busy_s: Array, feeder_legs: int) -> "Forecast":
        """Return the forecast for trips that start then, and keep a vehicle busy for so long.

        So many of them are `feeder_legs`.
        """
        workload = self._workload(self.spans(time_s, busy_s))
        return self.forecast_of(workload, busy_s.sum(dtype=float), feeder_legs)

    def forecast_of(self, workload: Array, all_busy_s: float, feeder_legs: int) -> "Forecast":
        """Return the same from sums: the trips under way in each bin, and their time together."""
        if not self._samples:  # everybody walks
            return Forecast(0.0, 0.0, 0.0, 0.0, 0.0, self, workload, 0.0, 0.0)
        peak, capital = _peak(workload), self._capital
        above = min(int(self._peaks.searchsorted(peak)), len(self._peaks) - 1)
        low, high = self._knot(above - 1), self._knot(above)
        share = (peak - low.peak) / (high.peak - low.peak)
        price_per_s = low.price_per_s + share * (high.price_per_s - low.price_per_s)
        fleet = low.fleet + share * (high.fleet - low.fleet)
        slope = max(high.fleet - low.fleet, 0) / (high.peak - low.peak)
        operating_per_s = low.operating_per_s + share * (high.operating_per_s - low.operating_per_s)
        of_fleet = capital * fleet * (peak > 0)
        cost, per_feeder_leg = of_fleet + price_per_s * all_busy_s, price_per_s * RIDERS_OWN_S
        return Forecast(
            float(cost + feeder_legs * per_feeder_leg),
            float(of_fleet + operating_per_s * all_busy_s),
            float(cost / all_busy_s if all_busy_s else capital / _OVERHEAD_S),
            float(per_feeder_leg),
            float(fleet * (peak > 0)),
            self,
            workload,
            capital * slope,
            price_per_s,
        )

    def _knot(self, index: int) -> _Knot:
        if index < 0:  # the first trip takes a whole vehicle
            return self._knot(0)._replace(peak=0.0, fleet=1.0)
        if index not in self._knots:
            sample = self._samples[index]
            fleet, running_cost, operating_cost = self._observe(sample)
            busy_s = busy_times_s(self._city.direct_s[sample]).sum()
            prices = running_cost / busy_s, operating_cost / busy_s
            self._knots[index] = _Knot(self._peaks[index], fleet, *prices)
        return self._knots[index]


@attrs.frozen(eq=False)
class Forecast:
    """The `cost` of a set of on-demand trips, the operator's part, and the price of one more."""

    cost: float
    operator_cost: float
    cost_per_busy_s: float
    cost_per_feeder_leg: float
    fleet: float
    _model: OnDemandModel
    _workload: Array
    _price_of_peak: float
    _price_per_s: float

    def price(self, time_s: ArrayLike, drive_s: ArrayLike) -> Array:
        """Return what each of these trips would add."""
        busy_s = busy_times_s(drive_s)
        start, end = self._model.spans(time_s, busy_s)
        return self._until[end] - self._until[start] + self._price_per_s * busy_s

    @cached_property
    def _until(self) -> Array:
        """Per bin, the price of a trip that is under way in all the bins before it."""
        raised = ((self._workload + 1) ** _PEAKEDNESS - self._workload**_PEAKEDNESS).cumsum()
        scale = _PEAKEDNESS * max(_peak(self._workload), 1.0) ** (_PEAKEDNESS - 1)
        return self._price_of_peak * np.append(0, raised) / max(scale, np.diff(raised).max())


def _peak(workload: Array) -> float:
    return float((workload**_PEAKEDNESS).sum() ** (1 / _PEAKEDNESS))


def busy_times_s(drive_s: ArrayLike, is_feeder: ArrayLike = False) -> Array:
    """Return for how long trips count as work for a vehicle."""
    return np.add(drive_s, np.where(is_feeder, _FEEDER_OVERHEAD_S, _OVERHEAD_S))


@inline_kernel
def direct_busy_s(drive_s: float) -> float:
    """Return for how long a trip between two demand nodes counts as work for a vehicle."""
    return drive_s + _OVERHEAD_S


@inline_kernel
def feeder_busy_s(drive_s: float) -> float:
    """Return the same for a leg to or from a stop."""
    return drive_s + _FEEDER_OVERHEAD_S


@inline_kernel
def span_of(curve: Curve, time_s: float, busy_s: float) -> tuple[int, int]:
    """Return one trip's bins, as `OnDemandModel.spans` does."""
    start = int64((time_s - curve.first_s) * (1 / _BIN_S) + 0.5)
    end = int64((time_s - curve.first_s + busy_s) * (1 / _BIN_S) + 0.5)
    return min(max(start, 0), curve.bins), min(max(end, 0), curve.bins)


@leaf_kernel
def cost_on_curve(curve: Curve, starts: Array, priced_s: float) -> float:
    """Return a forecast's cost.

    The two rows of `starts` together count the trips that start in each bin, less those that end.
    """
    workload, powers, knots = 0, 0.0, curve.knots
    for column in range(starts.shape[1]):
        workload += starts[0, column] + starts[1, column]
        powers += float(workload) ** _PEAKEDNESS
    if not powers or not len(knots):
        return 0.0
    peak, above = powers ** (1 / _PEAKEDNESS), 1
    while above < len(knots) - 1 and knots[above, 0] < peak:
        above += 1
    low, high = knots[above - 1], knots[above]
    share = (peak - low[0]) / (high[0] - low[0])
    fleet, price_per_s = low[1] + share * (high[1] - low[1]), low[2] + share * (high[2] - low[2])
    return float(curve.capital * fleet + price_per_s * priced_s)
