import json

import pandas as pd
import pytest

import mixnet
from commands import mixnet_command
from instances import LIMITS, grid, plain_score, write_instance
from mixnet.classic import read_routes

TOWN = grid(4, 3)
FLAGS = [word for key, value in LIMITS.items() for word in (f"--{key.replace('_', '-')}", value)]


def test_a_front_is_written_with_files_that_score_as_it_says(tmp_path):
    write_instance(tmp_path / "town", TOWN)
    design = "--objective", "front", "--evaluations", 3000, "--seeds", 2, "--seed", 4
    printed = mixnet_command(tmp_path, "classic", "town", *FLAGS, *design, "--out", "out").stdout
    assert "least Cp" in printed
    front, runs = (pd.read_csv(tmp_path / "out" / name) for name in ("front.csv", "runs.csv"))
    assert runs["seed"].tolist() == [4, 5]
    assert runs["evaluations"].max() <= 3000
    assert len(front) > 5
    assert (front["passenger_min"].diff()[1:] > 0).all()
    assert (front["operator_min"].diff()[1:] < 0).all()
    for *score, file in front.itertuples(index=False):
        routes = read_routes(tmp_path / "out" / file, TOWN)
        assert score == pytest.approx(plain_score(TOWN, routes))
    for picture in "routes.png", "front.png":
        assert (tmp_path / "out" / picture).read_bytes().startswith(b"\x89PNG")

    again = "classic", "town", *FLAGS, "--score", "out/routes.txt", "--json", "--no-pictures"
    assert "earlier result" in mixnet_command(tmp_path, *again, "--out", "out", code=2).stderr
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert json.loads(mixnet_command(tmp_path, *again).stdout)["metrics"] == summary["metrics"]


def test_its_folder_is_not_taken_for_a_damaged_run(tmp_path):
    mixnet.classic.run(TOWN, designer="greedy-od", out=tmp_path / "out", pictures=False, **LIMITS)
    with pytest.raises(mixnet.InputError, match=r"mixnet classic .* --score"):
        mixnet.Run.load(tmp_path / "out")


@pytest.mark.real_data
def test_records_stand_beside_a_score_under_the_standard_limits_alone(data):
    folder = data / "classic" / "mumford0"
    file = folder / "published" / "mumford2013_passenger.txt"
    table = repr(mixnet.classic.run(folder, score=file))
    assert all(figure in table for figure in ("16.05", "759", "63.20%", "14.09", "13.76"))
    assert "14.09" not in repr(mixnet.classic.run(folder, score=file, max_nodes=16))
