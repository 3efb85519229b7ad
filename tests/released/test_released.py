"""What a release wrote opens in every later one. Never edit a sample: add a folder per format."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import mixnet


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda path: path.name)
def samples(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "samples")


def test_a_scenario_with_every_key_runs(samples):
    assert mixnet.compose(samples / "scenario.toml").metrics["trips"] == 30


def assert_holds_all_of(loaded, file):
    stored = pd.read_csv(file)
    assert len(loaded) == len(stored)
    assert set(stored) <= set(loaded)
    for name in stored.select_dtypes("number"):
        values = loaded[name].replace("", None).astype(float).tolist()
        assert values == pytest.approx(stored[name].tolist(), nan_ok=True), (file.name, name)


def assert_is_whole(run, folder):
    run.check()
    stored = json.loads((folder / "summary.json").read_text("utf-8"))
    assert stored["metrics"].items() <= run.metrics.items()
    for file in folder.glob("*.csv"):
        table = getattr(run, file.stem)
        assert_holds_all_of(table() if callable(table) else table, file)


def test_a_run_opens_whole_and_passes_the_check(samples):
    assert_is_whole(mixnet.Run.load(samples / "run"), samples / "run")


def test_a_run_can_be_simulated(samples):
    planned, run = mixnet.Run.load(samples / "run"), mixnet.simulate(samples / "run")
    assert run.metrics["planned_cost_per_trip"] == planned.metrics["cost_per_trip"]
    assert len(run.buses) > 0


def test_the_scenario_of_a_run_gives_its_very_city_and_trips_again(samples, tmp_path):
    mixnet.compose(mixnet.Run.load(samples / "run").summary["scenario"], out=tmp_path / "again")
    for name in "nodes.csv", "arcs.csv", "requests.csv":
        stored, again = (
            pd.read_csv(folder / name, dtype=str)
            for folder in (samples / "run", tmp_path / "again")
        )
        given = stored.columns.drop("mode", errors="ignore")  # how a trip is served may change
        pd.testing.assert_frame_equal(again[given], stored[given])


def test_a_comparison_opens_whole(samples):
    folder = samples / "comparison"
    comparison = mixnet.Comparison.load(folder)
    assert_is_whole(comparison.runs["paper"], folder / "paper")
    assert_holds_all_of(comparison.table, folder / "comparison.csv")
    assert_holds_all_of(comparison.replications, folder / "replications.csv")
    assert_holds_all_of(comparison.differences, folder / "differences.csv")


def test_a_sweep_opens_whole(samples):
    folder = samples / "sweep"
    sweep, index = mixnet.Sweep.load(folder), json.loads((folder / "sweep.json").read_text("utf-8"))
    assert (sweep.vary, sweep.scenario) == (index["vary"], index["scenario"])
    assert_holds_all_of(sweep.table, folder / "sweep.csv")
    (name,) = sweep.table["run"]
    assert_is_whole(mixnet.Run.load(folder / name), folder / name)


@pytest.mark.parametrize("folder", ["run", "comparison", "sweep"])
def test_each_gets_a_report(samples, folder):
    assert mixnet.report(samples / folder).read_text("utf-8").lower().startswith("<!doctype html>")


WITHOUT_NUMBAS_INSIDES = """
from numba.core import caching, codegen, compiler
vars(caching).clear()
del codegen.JITCodeLibrary, compiler.CompileResult
from mixnet.cli.main import main
main()
"""


@pytest.mark.parametrize("command", [["report"], ["export", "--format=gtfs", "--out=feed"]])
def test_a_run_is_reported_and_exported_whatever_becomes_of_numbas_insides(samples, command):
    program = [sys.executable, "-c", WITHOUT_NUMBAS_INSIDES, *command, "run"]
    done = subprocess.run(program, cwd=samples, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
