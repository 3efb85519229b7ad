"""No stale or damaged run passes for done, in a sweep or in a comparison."""

import json
from pathlib import Path

import attrs
import pytest

import mixnet
from mixnet.testing import scenario

STREET = scenario("street")
PLUGIN = """\
import os
from pathlib import Path

import attrs
import mixnet


@attrs.frozen
class Counted(mixnet.RouteDesigner):
    name = "counted"
    path: Path = mixnet.option(Path("count.txt"), "How many lines.", tune=(Path("other.txt"),))

    def design(self, problem):
        with open("calls", "a") as calls:
            calls.write("x")
        # These stand for a user who saves the file around the second run's reading of it.
        edits = os.environ.get("EDITS", ",") if Path("calls").read_text() == "xx" else ","
        before, after = edits.split(",")
        self.save(before)
        count = int(Path(self.path).read_text())
        self.save(after)
        pairs = problem.busiest_pairs(count)
        return [mixnet.Line(problem.roads.shortest_path(*pair)) for pair in pairs]

    def save(self, text):
        if text:
            stat = self.path.stat()
            self.path.write_text(text)
            os.utime(self.path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
"""
SHARED = {"plugins": ["counted.py"], "workers": 1, "out": "out", "report": False}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("counted.py").write_text(PLUGIN)
    Path("count.txt").write_text("0")


def sweep(designer="counted", **arguments):
    vary = {"search.seed": [1, 2, 3]}
    result = mixnet.sweep(STREET, designer=designer, vary=vary, **SHARED | arguments)
    return result.kept, result.table


def compare(designer="counted", **arguments):
    result = mixnet.compare(STREET, methods=[designer], seeds=3, **SHARED | arguments)
    return result.kept, result.all_runs


both = pytest.mark.parametrize("study", [sweep, compare])


@both
@pytest.mark.parametrize("edits", ["0,", "1,0"], ids=["saved unchanged", "there and back"])
def test_a_run_during_which_its_file_was_saved_is_repeated(study, edits, monkeypatch):
    monkeypatch.setenv("EDITS", edits)
    assert study()[1]["lines"].tolist() == [0, 0, 0]
    assert Path("calls").read_text() == "xxxx"
    assert study()[0] == 3
    Path("count.txt").write_text("1")
    kept, table = study(overwrite=True)
    assert (kept, table["lines"].tolist()) == (0, [1, 1, 1])


@both
def test_runs_on_a_content_that_the_study_did_not_start_with_fail(study, monkeypatch):
    monkeypatch.setenv("EDITS", "1,")
    _, table = study()
    assert table["status"].tolist() == ["done", "failed", "failed"]
    assert "count.txt changed" in table["error"][1]
    Path("count.txt").write_text("0")
    kept, table = study()
    assert (kept, table["lines"].tolist()) == (1, [0, 0, 0])


@both
def test_a_path_given_as_text_counts(study):
    @attrs.frozen
    class Texted(mixnet.RouteDesigner):
        path: Path | None = None

        def design(self, problem):
            return []

    study(Texted("count.txt"))
    Path("count.txt").write_text("1")
    assert study(Texted("count.txt"), overwrite=True)[0] == 0


def test_the_summary_beside_a_runs_lines_counts():
    mixnet.compose(STREET, out="earlier", report=False)
    arguments = {"settings": {"designer.path": "earlier/lines.csv"}, "overwrite": True}
    assert [sweep("given", **arguments)[0] for _ in range(2)] == [0, 3]
    summary = json.loads(Path("earlier/summary.json").read_bytes())
    summary["scenario"]["buses"]["return_empty"] ^= True
    Path("earlier/summary.json").write_text(json.dumps(summary))
    assert sweep("given", **arguments)[0] == 0


def test_a_file_that_only_the_tuning_names_counts():
    lines = []
    for count in "01":
        Path("count.txt").write_text("1")
        Path("other.txt").write_text(count)
        lines.append(compare(tune=True, overwrite=True)[1]["lines"].tolist())
    assert lines == [[0, 0, 0], [1, 1, 1]]


@both
def test_a_record_of_outputs_from_an_earlier_release_is_dropped(study):
    study()
    Path("out/.outputs").write_text('{"designer counted: count.txt 00": "00"}')
    listed = json.loads(Path("out/.mixnet").read_bytes())
    Path("out/.mixnet").write_text(json.dumps([*listed, ".outputs"]))
    Path("count.txt").write_text("1")
    assert study(overwrite=True)[1]["lines"].tolist() == [1, 1, 1]
    assert not Path("out/.outputs").exists()


DAMAGE = {
    "last line lost": lambda data: data[: data.rstrip().rfind(b"\n") + 1],
    "one byte changed": lambda data: data[:-3] + bytes([data[-3] ^ 1]) + data[-2:],
    "missing": None,
}


@both
@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_to_any_file_has_that_run_made_again(study, damage):
    folder = Path("out", study("greedy-paths")[1]["run"][1])
    tables = {file: file.read_bytes() for file in folder.glob("*.csv")}
    assert folder / "flows.csv" in tables  # which a run need not have
    for file in sorted(folder.iterdir()):
        if DAMAGE[damage]:
            file.write_bytes(DAMAGE[damage](file.read_bytes()))
        else:
            file.unlink()
        assert study("greedy-paths")[0] == 2, file.name
        assert {table: table.read_bytes() for table in tables} == tables


def test_a_damaged_run_is_not_borrowed():
    _, table = sweep(out=None)
    (legs,) = Path("mixnet-runs").glob(f"*/{table['run'][0]}/legs.csv")
    legs.write_bytes(DAMAGE["last line lost"](legs.read_bytes()))
    arguments = SHARED | {"out": None, "designer": "counted"}
    assert mixnet.sweep(STREET, vary={"search.seed": [1, 2]}, **arguments).kept == 1
