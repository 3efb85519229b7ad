"""Simulated days with travellers who choose. Each is made once, and kept for the other studies."""

from pathlib import Path
from typing import Any

import attrs
import pandas as pd

import mixnet
from mixnet.results.service import zones_of
from mixnet_plugins.designers.given.designer import Given

FLEET, BUDGET = "on_demand.max_fleet", "limits.max_operator_cost"
VAN_SIZE, BUS_SIZE = "on_demand.capacity", "buses.max_capacity"
OXFORD, MELUN = (Path(__file__).parents[1] / f"{city}.toml" for city in ("oxford", "melun"))
SEEDS = 3

_SHOWN = "ridership", "cost_per_trip", "operator_cost", "lines", "bus_fleet", "on_demand_fleet"
_DECIDED = FLEET, VAN_SIZE, BUS_SIZE, "existing.keep"
_FRESH = 1000
"""No search gets as far as this draw."""


def most_riders(budget: float) -> dict[str, Any]:
    return {"search.objective": "ridership", BUDGET: budget}


@attrs.frozen
class Case:
    """A city with its objective and budget, and the `folder` of its runs."""

    folder: Path
    scenario: Any
    settings: dict[str, Any]

    def day(self, method: str, point: dict[str, Any] | None = None, seed: int = 0) -> mixnet.Run:
        """Return the method's day with the settings of a `point`. The seed is the search's."""
        folder = self.place(method, point, seed)
        if not (folder / "run" / "summary.json").exists():
            own = "".join(
                f",{key}={value}" for key, value in (point or {}).items() if key != BUS_SIZE
            )
            buses = {key: value for key, value in (point or {}).items() if key == BUS_SIZE}
            mixnet.compare(
                self.scenario,
                methods={"run": method + own},
                settings=self.settings | buses | {"search.seed": seed},
                simulate=True,
                report=False,
                workers=1,
                out=folder,
                overwrite=True,
            )
        return mixnet.Run.load(folder / "run")

    def place(self, method: str, point: dict[str, Any] | None, seed: int) -> Path:
        values = (f"{key}={value}" for key, value in sorted((point or {}).items()))
        return self.folder / "_".join([method.partition(",")[0], *values]) / str(seed)

    def row(
        self, method: str, point: dict[str, Any] | None = None, seeds: int = SEEDS
    ) -> pd.Series:
        """Return the means over the seeds."""
        runs = pd.DataFrame([self.day(method, point, seed).metrics for seed in range(seeds)])
        spread = {"riders_sd": runs["ridership"].std(), "seeds": seeds}
        means = runs[[*_SHOWN, "denied_share"]].mean().round(3).to_dict()
        return pd.Series(means | spread | {"at": point or ""}, name=method)

    def foresight(self, seeds: int, draws: int) -> pd.Series:
        """Return the riders that `cost-search` counted on, and those on draws that it never met."""
        rows = []
        for seed in range(seeds):
            run, folder = self.day("cost-search", seed=seed), self.place("cost-search", None, seed)
            tables = run.summary["scenario"]
            decided = {key: tables[key.split(".")[0]][key.split(".")[1]] for key in _DECIDED}
            problem = mixnet.problem(self.scenario, settings=self.settings | decided)
            given = Given(path=folder / "run").design(problem) if len(run.lines) else []
            lines = [attrs.evolve(line, departures=None, seats=None) for line in given]
            provision = mixnet.Provision(zones=None if run.zones is None else zones_of(run))
            for draw in range(draws):
                fresh = problem.under(provision, draw=_FRESH + seed * draws + draw)
                found = fresh.estimate(lines).ridership, fresh.simulate(lines)["ridership"]
                rows.append((run.progress["ridership"].max(), *found))
        return pd.DataFrame(rows, columns=["counted on", "estimated", "simulated"]).mean().round()
