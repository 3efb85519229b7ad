import json
import signal
import subprocess
import sys
from functools import partial

import psutil
import pytest

import mixnet
from commands import mixnet_command
from unruly import SET_TINY, TINY, hanging_process, has_ended, wait_for, write_plugin


@pytest.fixture
def sweep(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    defaults = {"plugins": [write_plugin(tmp_path)], "designer": "unruly", "workers": 1}
    return lambda vary, **arguments: mixnet.sweep(TINY, vary=vary, **defaults | arguments)


def runs_made(capsys):
    return capsys.readouterr().err.count("chatter")


def test_each_row_is_the_run_that_compose_makes(sweep):
    result = sweep({"seed": [1, 2], "designer": ["none", "unruly"], "designer.count": [3]})
    assert list(result.table)[:6] == [*result.vary, "status", "error", "run"]
    assert result.table["designer.count"].dtype == "Int64"
    for row in mixnet.Sweep.load(result.folder).table.to_dict("records"):
        settings = {"designer.count": 3} if row["designer.name"] == "unruly" else {}
        point = {"seed": row["seed"], "designer": row["designer.name"], "settings": settings}
        alone = mixnet.compose(TINY, plugins=["unruly_designer.py"], **point)
        assert {name: row[name] for name in alone.metrics} == alone.metrics
        assert mixnet.Run.load(result.folder / row["run"]).metrics == alone.metrics


def test_a_failed_point_stops_no_other_and_is_tried_again(sweep, tmp_path, capsys):
    table = sweep({"designer.act": ["raise", "work"]}).table
    assert list(table["status"]) == ["failed", "done"]
    assert "no idea" in table["error"][0]
    assert runs_made(capsys) == 2
    (tmp_path / "mended").touch()
    assert list(sweep({"designer.act": ["raise", "work"]}).table["status"]) == ["done", "done"]
    assert runs_made(capsys) == 1


@pytest.mark.parametrize("out", [None, "out"])
def test_a_wider_grid_makes_only_the_new_runs(sweep, capsys, out):
    sweep({"seed": [1, 2]}, out=out)
    wider = sweep({"seed": [1, 2], "designer.count": [1, 2]}, out=out)
    assert runs_made(capsys) == 4
    for run in wider.table["run"]:
        mixnet.Run.load(wider.folder / run).check()


def test_an_incomplete_run_is_made_again(sweep, capsys):
    first = sweep({"seed": [1, 2]})
    (first.folder / first.table["run"][0] / "legs.csv").unlink()
    assert sweep({"seed": [1, 2]}).table.equals(first.table)
    assert runs_made(capsys) == 3


@pytest.mark.parametrize("edited", ["unruly_designer.py", "counts/count.txt", "trips.csv"])
def test_a_changed_file_is_neither_taken_for_done_nor_overwrites(sweep, tmp_path, capsys, edited):
    (tmp_path / "counts").mkdir()
    (tmp_path / "counts/count.txt").write_text("1")
    (tmp_path / "city").mkdir()
    nodes = "".join(f"{n},{n / 100},50\n" for n in range(4))
    (tmp_path / "city/nodes.csv").write_text("id,lon,lat\n" + nodes)
    edges = "".join(f"{n},{n + 1},60\n{n + 1},{n},60\n" for n in range(3))
    (tmp_path / "city/edges.csv").write_text("from_node,to_node,drive_s\n" + edges)
    (tmp_path / "trips.csv").write_text("origin,destination,time_s\n0,3,30000\n")
    arguments = {"network": "city", "demand": "trips.csv", "out": "out"}
    vary = {"designer.counts": ["counts"]}
    first = sweep(vary, **arguments)
    with (tmp_path / edited).open("a") as file:
        file.write("0,2,30100\n" if edited == "trips.csv" else "\n")
    with pytest.raises(mixnet.InputError, match="different sweep"):
        sweep(vary, **arguments)
    assert mixnet.Sweep.load("out").table.equals(first.table)
    second = sweep(vary, overwrite=True, **arguments)
    assert runs_made(capsys) == 2
    assert [f"runs/{p.name}" for p in (tmp_path / "out/runs").iterdir()] == [second.table["run"][0]]


@pytest.mark.parametrize("name", ["notes.txt", "sweep.json"])
def test_a_folder_of_the_user_is_left_alone(sweep, tmp_path, name):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / name).write_text("{}")
    with pytest.raises(mixnet.InputError, match="did not write"):
        sweep({"seed": [1]}, out="mine", overwrite=True)
    assert [path.read_text() for path in (tmp_path / "mine").iterdir()] == ["{}"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_the_same_command_resumes_and_no_process_is_left(tmp_path, how):
    arguments = ["sweep", *SET_TINY, "--plugin", write_plugin(tmp_path), "--designer", "unruly"]
    arguments += ["--vary", "designer.act=work,hang,raise", "--json"]
    command = [sys.executable, "-m", "mixnet", *arguments, "--workers", "2"]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    how_to_start = {"cwd": tmp_path, "stderr": subprocess.DEVNULL, "preexec_fn": heed}
    with subprocess.Popen(command, **how_to_start) as first:
        try:
            hanging_process(tmp_path)
            wait_for(lambda: list(tmp_path.glob("mixnet-runs/*/runs/[!.]*")))
            children = psutil.Process(first.pid).children()
        finally:
            first.send_signal(getattr(signal, how))
    wait_for(lambda: all(map(has_ended, children)))

    done = mixnet_command(tmp_path, *arguments, "--workers", 1, code=1)
    rows = json.loads(done.stdout)["rows"]
    assert [row["status"] for row in rows] == ["done", "done", "failed"]
    assert done.stderr.count("chatter") == 2
    assert "Failed at designer.act=raise" in done.stderr
