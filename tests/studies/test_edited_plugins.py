"""What an author meets who edits a plugin, and runs it in sweeps and comparisons."""

import subprocess
import sys

import attrs
import pytest

import mixnet
from commands import mixnet_command
from mixnet.testing import scenario
from unruly import SET_TINY

STREET = scenario("street")
IDEA = """\
from pathlib import Path

import attrs
import mixnet
{imports}

@attrs.frozen
class Idea(mixnet.RouteDesigner):
    name = "idea"
    log: Path | None = mixnet.option(None, "Where to take notes.", output=True)
    notes: Path | None = None

    def design(self, problem):
        count = 0
        {body}
        pairs = problem.busiest_pairs(count)
        return [mixnet.Line(problem.roads.shortest_path(*pair)) for pair in pairs]
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "code").mkdir()
    file = tmp_path / "code/idea.py"
    return lambda body, imports="": file.write_text(IDEA.format(body=body, imports=imports))


def sweep(**arguments):
    arguments = {"plugins": ["code/idea.py"], "workers": 1, "out": "out"} | arguments
    return mixnet.sweep(STREET, designer="idea", vary={"seed": [1, 2]}, **arguments)


def study(**arguments):
    arguments = {"plugins": ["code/idea.py"], "workers": 1, "out": "out"} | arguments
    return mixnet.compare(STREET, methods=["idea"], seeds=2, **arguments)


@pytest.mark.parametrize("run", [sweep, study])
def test_a_file_that_a_plugin_opens_by_itself_is_read_again_on_request(run, write, tmp_path):
    write("count = int(Path('weights.txt').read_text())")
    (tmp_path / "weights.txt").write_text("0")
    assert run().kept == 0
    (tmp_path / "weights.txt").write_text("1")
    resumed = run()
    assert resumed.kept == 2 and resumed.table["lines"].tolist() == [0, 0]
    remade = run(cache=False, overwrite=True)
    assert remade.kept == 0 and remade.table["lines"].tolist() == [1, 1]


def test_the_command_says_how_many_runs_it_kept(write, tmp_path):
    write("pass")
    arguments = "sweep", *SET_TINY, "--plugin=code/idea.py", "--designer=idea", "--vary=seed=1,2"
    assert "Kept" not in mixnet_command(tmp_path, *arguments, "--workers=1").stderr
    assert "Kept 2 " in mixnet_command(tmp_path, *arguments, "--workers=1").stderr


@pytest.mark.parametrize("run", [sweep, study])
def test_a_log_that_is_declared_as_an_output_does_not_outdate_its_own_runs(run, write, tmp_path):
    write("with self.log.open('a') as file: file.write('x')")
    assert [run(settings={"designer.log": "log.txt"}).kept for _ in range(3)] == [0, 2, 2]
    assert (tmp_path / "log.txt").read_text() == "xx"


@pytest.mark.parametrize("run", [sweep, study])
def test_a_file_that_the_runs_make_is_an_output_until_somebody_edits_it(run, write, tmp_path):
    write("with self.notes.open('a') as file: file.write('x')")
    settings = {"designer.notes": "notes.txt"}
    assert [run(settings=settings).kept for _ in range(3)] == [0, 2, 2]
    assert (tmp_path / "notes.txt").read_text() == "xx"
    (tmp_path / "notes.txt").write_text("by hand")
    with pytest.raises(mixnet.InputError, match="different"):
        run(settings=settings)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_plugin_file_imports_its_neighbour_and_an_edit_to_that_counts(write, tmp_path, workers):
    write("count = neighbour.COUNT", imports="import neighbour")
    for count in 0, 1:
        (tmp_path / "code/neighbour.py").write_text(f"COUNT = {count}\n")
        assert sweep(workers=workers, out=None).table["lines"].tolist() == [count, count]


def test_a_plain_class_is_told_how_to_make_its_arguments_options(caplog):
    class Plain(mixnet.RouteDesigner):
        def __init__(self, count=3):
            self.count = count

        def design(self, problem):
            return []

    with pytest.raises(mixnet.InputError) as error:
        mixnet.compose(STREET, designer=Plain, settings={"designer.count": 1})
    assert "`count: int = 3`" in caplog.text + str(error.value)


def test_objects_that_differ_in_options_alone_are_labelled_by_them():
    @attrs.frozen
    class Idle(mixnet.RouteDesigner):
        effort: int = 1
        same: int = 0

        def design(self, problem):
            return []

    found = mixnet.compare(STREET, methods=[Idle(1), Idle(2)], workers=1)
    assert list(found.runs) == ["Idle+effort=1", "Idle+effort=2"]


COMPARE = "compare", *SET_TINY, "--plugin=code/idea.py", "--method=idea", "--workers=2"


def test_a_traceback_ends_on_the_plugins_own_frames(write, tmp_path):
    write("count = 1 / 0")
    errors = mixnet_command(tmp_path, *COMPARE, code=1, MIXNET_TRACEBACK="1").stderr
    last_frame = errors[errors.rindex('  File "') :]
    assert "idea.py" in last_frame.splitlines()[0] and "ZeroDivisionError" in last_frame


def test_a_breakpoint_stops_in_the_plugin(write, tmp_path):
    write("breakpoint()")
    done = subprocess.run(
        [sys.executable, "-m", "mixnet", *COMPARE],
        input="p len(problem.demand) * 1001\ncontinue\n",
        capture_output=True,
        text=True,
        check=True,
    )
    assert "30030" in done.stdout + done.stderr
