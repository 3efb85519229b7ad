"""Bus lines with riders for tests, and a slow, obvious account of running them."""

import math
from fractions import Fraction

import numpy as np

from mixnet import FrequencyProblem, PeriodDemand, Route, Rules


def rules_of(costs=None, **buses):
    default = Rules()
    return Rules(costs=type(default.costs)(**costs or {}), buses=type(default.buses)(**buses))


def route_of(positions, arc_s):
    """A loop whose arcs all take `arc_s`."""
    return Route(
        name="A",
        nodes=np.arange(positions) % (positions - 1),
        direction=np.zeros(positions),
        offset_s=arc_s * np.arange(positions),
        is_open=np.ones(positions),
    )


def period_of(route, riders, rules, start_s=0, end_s=3600):
    """A period with riders given as (time_s, board, alight)."""
    time_s, board, alight = np.reshape(riders, (-1, 3)).T
    columns = {"time_s": time_s, "board": board, "alight": alight}
    return PeriodDemand(route=route, start_s=start_s, end_s=end_s, rules=rules.buses, **columns)


def random_period(rng, route, count, rules, start_s=0, end_s=3600):
    times = np.sort(rng.integers(start_s, end_s, count))
    riders = [(time, *np.sort(rng.choice(len(route.nodes), 2, replace=False))) for time in times]
    return period_of(route, riders, rules, start_s, end_s)


def problem_of(lines, rules):
    """Frequency setters need nothing of the city but its rules."""
    city = type("City", (), {"rules": rules})
    return FrequencyProblem(
        appraiser=None, city=city, rng=np.random.default_rng(0), lines=tuple(map(tuple, lines))
    )


def run_slowly(period, departures, dwell_s, stop_loss_s=0, layover_percent=0):
    """Return the buses, the peak load and each rider's seconds on board, rider by rider."""
    offset_s, length_s = period.route.offset_s, Fraction(period.length_s)
    riders = [
        (Fraction(time - period.start_s) * departures // length_s, board, alight)
        for time, board, alight in zip(period.time_s, period.board, period.alight, strict=True)
    ]
    peak_load, ride_s = 0, []
    for rider, (bus, board, alight) in enumerate(riders):
        others = [(b, a) for i, (on, b, a) in enumerate(riders) if on == bus and i != rider]
        peak_load = max(peak_load, 1 + sum(b <= board < a for b, a in others))
        moves = [position for ends in others for position in ends]
        sat_through = sum(board < p < alight for p in moves)
        sat_through += sum(p in (board, alight) for p in moves) / 2
        halts = 1 + len({p for p in moves if board < p < alight})
        stopped_s = dwell_s * (2 + sat_through) + stop_loss_s * halts
        ride_s.append(offset_s[alight] - offset_s[board] + stopped_s)
    busy_s = departures * offset_s[-1] + 2 * dwell_s * len(riders)
    busy_s += stop_loss_s * len({(bus, p) for bus, *ends in riders for p in ends})
    return math.ceil(Fraction(busy_s) * (100 + layover_percent) / 100 / length_s), peak_load, ride_s
