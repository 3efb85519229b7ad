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

from mixnet.model.arrays import Array
from mixnet.routing.city import City

_BIN_S = 300
_OVERHEAD_S = 600
"""A trip ties a vehicle up for longer than its drive, and costs its rider more than that."""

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


class OnDemandModel:
    """`samples` are sets of requests, smallest first. Each is simulated when it is first needed."""

    def __init__(
        self, city: City, samples: Sequence[Array], observe: Callable[[Array], Observed]
    ) -> None:
        time_s = city.demand.time_s
        self._city, self._observe = city, observe
        self._first_s = time_s.min() // _BIN_S * _BIN_S
        self._bins = int((time_s.max() - self._first_s + 2 * city.direct_s.max() + 3600) // _BIN_S)
        self._spans = self.spans(time_s, city.direct_s)
        by_peak = {
            _peak(self._workload(self._spans[:, part])): part for part in samples if len(part)
        }
        self._peaks, self._samples = np.array(list(by_peak)), list(by_peak.values())
        self._knots: dict[int, _Knot] = {}

    def of_requests(self, requests: Array) -> "Forecast":
        """Return the forecast for these requests, each carried all the way."""
        return self._forecast(self._spans.take(requests, axis=1), self._city.direct_s[requests])

    def of_trips(self, time_s: Array, drive_s: Array) -> "Forecast":
        """Return the forecast for any trips."""
        return self._forecast(self.spans(time_s, drive_s), drive_s)

    def spans(self, time_s: ArrayLike, drive_s: ArrayLike) -> Array:
        """Return the bins in which trips start, and those before which they end."""
        start_s, busy_s = np.broadcast_arrays(np.subtract(time_s, self._first_s), drive_s)
        times_s = np.array([start_s, start_s + np.minimum(busy_s, 1e6) + _OVERHEAD_S])
        return np.clip(np.rint(times_s / _BIN_S), 0, self._bins).astype(np.int64)

    def _workload(self, spans: Array) -> Array:
        start, end = (np.bincount(row, minlength=self._bins + 1) for row in spans)
        return np.cumsum(start - end).astype(float)

    def _forecast(self, spans: Array, drive_s: Array) -> "Forecast":
        workload = self._workload(spans)
        if not self._samples:  # everybody walks
            return Forecast(0.0, 0.0, self, workload, 0.0, 0.0)
        peak, capital = (
            _peak(workload),
            self._city.rules.costs.capital(self._city.rules.on_demand.capacity),
        )
        above = min(int(np.searchsorted(self._peaks, peak)), len(self._peaks) - 1)
        low, high = self._knot(above - 1), self._knot(above)
        share = (peak - low.peak) / (high.peak - low.peak)
        price_per_s = low.price_per_s + share * (high.price_per_s - low.price_per_s)
        fleet = low.fleet + share * (high.fleet - low.fleet)
        slope = max(high.fleet - low.fleet, 0) / (high.peak - low.peak)
        operating_per_s = low.operating_per_s + share * (high.operating_per_s - low.operating_per_s)
        of_fleet, busy_s = capital * fleet * (peak > 0), _busy_s(drive_s).sum()
        cost, of_operator = of_fleet + price_per_s * busy_s, of_fleet + operating_per_s * busy_s
        return Forecast(
            float(cost), float(of_operator), self, workload, capital * slope, price_per_s
        )

    def _knot(self, index: int) -> _Knot:
        if index < 0:  # the first trip takes a whole vehicle
            return self._knot(0)._replace(peak=0.0, fleet=1.0)
        if index not in self._knots:
            sample = self._samples[index]
            fleet, running_cost, operating_cost = self._observe(sample)
            busy_s = _busy_s(self._city.direct_s[sample]).sum()
            prices = running_cost / busy_s, operating_cost / busy_s
            self._knots[index] = _Knot(self._peaks[index], fleet, *prices)
        return self._knots[index]


@attrs.frozen(eq=False)
class Forecast:
    """The `cost` of a set of on-demand trips, the operator's part, and the price of one more."""

    cost: float
    operator_cost: float
    _model: OnDemandModel
    _workload: Array
    _price_of_peak: float
    _price_per_s: float

    def price(self, time_s: ArrayLike, drive_s: ArrayLike) -> Array:
        """Return what each of these trips would add."""
        start, end = self._model.spans(time_s, drive_s)
        return self._until[end] - self._until[start] + self._price_per_s * _busy_s(drive_s)

    @cached_property
    def _until(self) -> Array:
        """Per bin, the price of a trip that is under way in all the bins before it."""
        raised = ((self._workload + 1) ** _PEAKEDNESS - self._workload**_PEAKEDNESS).cumsum()
        scale = _PEAKEDNESS * max(_peak(self._workload), 1.0) ** (_PEAKEDNESS - 1)
        return self._price_of_peak * np.append(0, raised) / max(scale, np.diff(raised).max())


def _peak(workload: Array) -> float:
    return float(np.sum(workload**_PEAKEDNESS) ** (1 / _PEAKEDNESS))


def _busy_s(drive_s: ArrayLike) -> Array:
    return np.add(drive_s, _OVERHEAD_S)
