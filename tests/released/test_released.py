"""What a release wrote opens in every later one. Never edit a sample: add a folder per format."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import mixnet


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda path: path.name)
def samples(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "samples")


def test_a_scenario_with_every_key_runs(samples):
    assert mixnet.compose(samples / "scenario.toml").metrics["trips"] == 30


def test_a_run_opens_whole_and_passes_the_check(samples):
    run = mixnet.Run.load(samples / "run")
    run.check()
    stored = json.loads((samples / "run" / "summary.json").read_text("utf-8"))
    assert stored["metrics"].items() <= run.metrics.items()
    for file in (samples / "run").glob("*.csv"):
        table, loaded = pd.read_csv(file), getattr(run, file.stem)
        assert len(loaded) == len(table) > 0
        assert set(table) <= set(loaded)


def test_a_run_can_be_simulated(samples):
    planned, run = mixnet.Run.load(samples / "run"), mixnet.simulate(samples / "run")
    assert run.metrics["planned_cost_per_trip"] == planned.metrics["cost_per_trip"]
    assert len(run.buses) > 0


def test_the_scenario_of_a_run_gives_its_very_tables_again(samples, tmp_path):
    mixnet.compose(mixnet.Run.load(samples / "run").summary["scenario"], out=tmp_path / "again")
    for file in (samples / "run").glob("*.csv"):
        assert (tmp_path / "again" / file.name).read_bytes() == file.read_bytes(), file.name


def test_a_comparison_and_a_sweep_open(samples):
    comparison = mixnet.Comparison.load(samples / "comparison")
    comparison.runs["paper"].check()
    assert len(comparison.replications) == 2
    assert mixnet.Sweep.load(samples / "sweep").table["status"].tolist() == ["done"]


@pytest.mark.parametrize("folder", ["run", "comparison", "sweep"])
def test_each_gets_a_report(samples, folder):
    assert mixnet.report(samples / folder).read_text("utf-8").lower().startswith("<!doctype html>")
