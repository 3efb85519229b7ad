"""Stored results can be shared, and give away no folders."""

import shutil
from pathlib import Path

import mixnet
from grid_town import write_town
from mixnet.results.paths import portable, restored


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
