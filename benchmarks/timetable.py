"""Simulating Manhattan's design, beside composing it, and with ten times the riders."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.bench import Bench, Finding, Usage

_OPERABLE = "--set", "buses.preset=operable"
_COPIES = 10
_SPREAD_S = 900
"""Each copy of a trip gets a new time within its quarter of an hour, so that copies do not pool."""


def measure(bench: Bench) -> Iterator[Finding]:
    for preset in ("paper", "operable"):
        plan = bench.scratch / f"plan-{preset}"
        composed = bench.once(
            "compose", bench.manhattan, "--set", f"buses.preset={preset}", "--out", plan
        )
        simulated, name = bench.once("simulate", plan), f"Manhattan, `{preset}` buses"
        yield Finding(f"{name}: `simulate`", simulated.wall_s, "s")
        yield Finding(
            f"{name}: against `compose`", simulated.wall_s / composed.wall_s, "x", at_most=1
        )
        yield Finding(f"{name}: memory", simulated.peak_gb, "GB", at_most=1)

    trips, busy = _copied_trips(plan), bench.scratch / "plan-busy"
    lines = "--designer", "given", "--set", f"designer.path={plan}"
    bench.once("compose", bench.manhattan, *_OPERABLE, *lines, "--demand", trips, "--out", busy)
    crowded, name = bench.once("simulate", busy), "Ten times the riders, simulated"
    yield Finding(f"{name}: time", crowded.wall_s / simulated.wall_s, "x", at_most=13)
    yield Finding(
        f"{name}: the timetable stage alone",
        _stage_s(crowded) / _stage_s(simulated),
        "x",
        at_most=13,
    )
    yield Finding(f"{name}: memory", crowded.peak_gb, "GB")


def _copied_trips(plan: Path) -> Path:
    trips = pd.read_csv(plan / "requests.csv", dtype={"origin": str, "destination": str})
    copies = pd.concat([trips.drop(columns="request_id")] * _COPIES)
    within_s = np.random.default_rng(0).integers(_SPREAD_S, size=len(copies))
    copies["time_s"] = copies["time_s"] // _SPREAD_S * _SPREAD_S + within_s
    copies.to_csv(file := plan.with_name("busy-trips.csv"), index=False)
    return file


def _stage_s(usage: Usage) -> float:
    return usage.result["timings_s"]["timetable"]
