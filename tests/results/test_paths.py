"""Stored results can be shared, and give away no folders."""

import ntpath
import shutil
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import mixnet
from grid_town import write_town
from mixnet.results.paths import portable, restored, short_names
from mixnet.studies.sweep.result import table_text


def test_a_study_holds_no_absolute_path_and_goes_on_after_a_move(tmp_path):
    study = tmp_path / "study"
    study.mkdir()
    (study / "od.csv").write_text("from,to,trips\n1,16,20\n")
    city = {"network": write_town(study), "demand": study / "od.csv", "designer": "none"}
    mixnet.compose(**city, out=study / "run")
    mixnet.report(study / "run", overwrite=True)
    mixnet.sweep(vary={"demand.path": [study / "od.csv"]}, **city, out=study / "sweep", workers=1)
    files = [file for file in study.rglob("*") if file.is_file()]
    assert not [file for file in files if tmp_path.name.encode() in file.read_bytes()]

    moved = shutil.move(study, tmp_path / "elsewhere")
    assert mixnet.simulate(moved / "run", settings={"demand.scale": 2}).metrics["trips"] == 40
    assert mixnet.Sweep.load(moved / "sweep").table["demand.path"][0] == str(moved / "od.csv")
    city |= {"network": moved / "town", "demand": moved / "od.csv"}
    again = mixnet.sweep(
        vary={"demand.path": [moved / "od.csv"]}, **city, out=moved / "sweep", workers=1
    )
    assert again.kept == 1


def test_a_far_file_keeps_its_name_alone_and_is_found_on_this_machine_only(tmp_path, monkeypatch):
    far = str(Path(tmp_path.anchor, "private", "client", "trips.csv"))
    stored = portable({"path": far, "pattern": "/a/"}, tmp_path)
    assert "client" not in stored["path"] and stored["path"].endswith("/trips.csv")
    assert restored(stored, tmp_path) == {"path": far, "pattern": "/a/"}
    monkeypatch.setattr("platformdirs.user_state_path", lambda *_, **__: tmp_path)
    assert restored(stored, tmp_path) == stored


def test_a_far_file_is_noted_once_however_often_it_is_named(tmp_path, monkeypatch):
    written = []
    monkeypatch.setattr(Path, "write_bytes", lambda _, content: written.append(content))
    far = str(Path(tmp_path.anchor, "private", "client", "trips.csv"))
    table_text(["demand.path"], [{"demand.path": far}] * 3, tmp_path)
    assert written == [far.encode()]


def test_short_names_keep_only_the_folders_that_tell_files_apart(monkeypatch):
    monkeypatch.setattr("mixnet.results.paths.Path", PureWindowsPath)
    monkeypatch.setattr("mixnet.results.paths.os", SimpleNamespace(path=ntpath))
    expected = {
        r"C:\client\monday\trips.csv": r"monday\trips.csv",
        r"D:\archive\sunday\trips.csv": r"sunday\trips.csv",
        r"D:\archive\counts.csv": "counts.csv",
    }
    assert short_names([*expected, "synthetic", None, 3]) == expected
