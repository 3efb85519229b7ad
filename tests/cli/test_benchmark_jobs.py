"""The benchmark `features` leaves out no command and no built-in plugin. Nothing is timed here."""

from importlib import import_module
from pathlib import Path

import pytest
import typer

import mixnet
from mixnet.cli.main import app


@pytest.fixture
def jobs(monkeypatch):
    pytest.importorskip("resource", reason="the benchmarks need Unix")
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    return import_module("benchmarks.features.jobs").JOBS


def test_every_command_has_a_job(jobs):
    assert {job.command for job in jobs} == set(typer.main.get_command(app).commands)


def test_every_built_in_plugin_has_a_job(jobs):
    built_in = [each for each in mixnet.list_plugins() if "mixnet-transit" in each["package"]]
    timed = {plugin for job in jobs for plugin in job.plugins}
    assert timed == {f"{each['kind']} {each['name']}" for each in built_in}
