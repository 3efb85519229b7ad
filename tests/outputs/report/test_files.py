"""Where reports are written, and what they may replace."""

import shutil

import pandas as pd
import pytest

import mixnet
from commands import SET_SMALL, SMALL, mixnet_command
from mixnet.outputs.report.render import settings
from mixnet.results.folder import require_free
from paper_run import paper_run


@pytest.mark.parametrize("kind", ["run", "comparison", "sweep"])
def test_a_report_made_again_has_the_same_bytes(kind, request, tmp_path):
    first = request.getfixturevalue(f"{kind}_folder")
    copy = shutil.copytree(first, tmp_path / "copy")
    (copy / "report.html").write_text("stale")
    assert mixnet.report(copy).read_bytes() == (first / "report.html").read_bytes()
    require_free(copy, overwrite=True)


def test_a_later_report_does_not_block_an_overwrite(tmp_path):
    flags = "compose", *SET_SMALL, "--assigner", "insertion", "--out", "run"
    assert "report" not in mixnet_command(tmp_path, *flags, "--no-report").stderr
    assert not (tmp_path / "run" / "report.html").exists()
    assert "report.html" in mixnet_command(tmp_path, "report", "run").stderr
    require_free(tmp_path / "run", overwrite=True)


def test_a_comparison_owns_the_report_of_one_of_its_runs(comparison_folder, tmp_path):
    copy = shutil.copytree(comparison_folder, tmp_path / "copy")
    assert mixnet.report(copy / "paper") == mixnet.report(copy / "paper")
    require_free(copy, overwrite=True)


def test_a_sweep_keeps_no_report_of_an_earlier_table(tmp_path):
    shared = {"settings": SMALL, "assigner": "insertion", "workers": 1, "out": tmp_path / "s"}
    mixnet.sweep(vary={"seed": [1]}, **shared)
    assert (tmp_path / "s" / "report.html").exists()
    result = mixnet.sweep(vary={"seed": [1, 2]}, report=False, **shared)
    assert not (tmp_path / "s" / "report.html").exists()
    assert result._repr_html_().count("<tr>") == 3


def test_a_sweep_with_no_finished_point_lists_its_failures(tmp_path):
    rows = {"seed": [1, 2], "status": ["failed", "pending"], "error": ["a < b", None], "run": None}
    result = mixnet.Sweep(
        table=pd.DataFrame(rows), vary={"seed": [1, 2]}, scenario={}, folder=tmp_path
    )
    page = mixnet.report(result).read_text("utf-8")
    assert "<td>seed = 1</td><td>a &lt; b</td>" in page
    assert "0 of 2 points" in page


def test_a_sweep_over_files_names_them_without_their_folders(tmp_path):
    files = [str(tmp_path / "client" / name) for name in ("monday.csv", "sunday.csv")]
    rows = {"demand.path": files, "status": "failed", "error": "no trips", "run": None}
    result = mixnet.Sweep(
        table=pd.DataFrame(rows), vary={"demand.path": files}, scenario={}, folder=tmp_path
    )
    page = mixnet.report(result).read_text("utf-8")
    assert "<td>demand.path = sunday.csv</td>" in page
    assert tmp_path.name not in page


def test_the_users_own_file_is_replaced_only_when_asked(tmp_path):
    paper_run().save(tmp_path / "run")
    (file := tmp_path / "run" / "report.html").write_text("mine")
    for out in (None, file):
        with pytest.raises(mixnet.InputError, match="--overwrite"):
            mixnet.report(tmp_path / "run", out=out)
    assert file.read_text() == "mine"
    assert mixnet.report(tmp_path / "run", overwrite=True).read_text("utf-8").startswith("<!doc")


@pytest.mark.parametrize(("out", "message"), [(None, "has no folder"), ("legs.csv", r"\.html")])
def test_a_result_in_memory_needs_an_html_file(out, message):
    with pytest.raises(mixnet.InputError, match=message):
        mixnet.report(paper_run(), out=out)


def test_the_settings_name_files_without_their_folders():
    scenario = {"demand": {"path": "/home/me/trips.csv", "time_zone": "Europe/Paris", "crs": None}}
    assert settings(scenario) == [("demand", "path = trips.csv, time_zone = Europe/Paris")]
