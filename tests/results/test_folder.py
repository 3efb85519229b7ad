import subprocess
import sys
from pathlib import Path

import pytest

from mixnet import InputError
from mixnet.results.folder import require_free, whole_folder

WRITER = """
import sys
from mixnet.results.folder import whole_folder
with whole_folder(sys.argv[1], overwrite=True) as staging:
    (staging / "a.csv").write_text("half")
    print("writing", flush=True)
    sys.stdin.read()
"""


def write(path, text, name="a.csv", overwrite=False):
    with whole_folder(path, overwrite=overwrite) as staging:
        (staging / name).write_text(text)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_folder_appears_only_when_it_is_whole(tmp_path):
    out = tmp_path / "deep" / "out"
    with whole_folder(out) as staging:
        (staging / "a.csv").write_text("new")
        assert not out.exists()
    assert (out / "a.csv").read_text() == "new"
    assert names(out.parent) == ["out"]


def test_an_empty_folder_is_free(tmp_path):
    write(tmp_path, "new")
    assert (tmp_path / "a.csv").read_text() == "new"


def test_an_earlier_result_is_replaced_only_when_asked_and_then_wholly(tmp_path):
    out = tmp_path / "out"
    write(out, "old")
    with pytest.raises(InputError, match=r"earlier result.*--overwrite"):
        require_free(out, False)
    (out / ".DS_Store").touch()
    write(out, "new", "b.csv", overwrite=True)
    assert (names(out), names(tmp_path)) == ([".mixnet", "b.csv"], ["out"])


@pytest.mark.parametrize("is_a_result", [False, True])
def test_the_users_files_are_never_replaced(tmp_path, is_a_result):
    if is_a_result:
        write(tmp_path, "old")
    (tmp_path / "summary.json").write_text("mine")
    with pytest.raises(InputError, match=r"did not write \(summary.json\).*--overwrite"):
        write(tmp_path, "new", overwrite=True)
    assert (tmp_path / "summary.json").read_text() == "mine"


def test_a_folder_of_results_is_replaced_only_if_mixnet_made_it(tmp_path):
    write(tmp_path / "mine" / "first", "old")
    with pytest.raises(InputError, match="did not write"):
        require_free(tmp_path / "mine", True)
    with whole_folder(tmp_path / "study") as staging:
        write(staging / "first", "old")
    write(tmp_path / "study" / "first", "newer", "b.csv", overwrite=True)
    write(tmp_path / "study", "new", overwrite=True)
    assert names(tmp_path / "study") == [".mixnet", "a.csv"]


@pytest.mark.parametrize("path", [".", ".."])
def test_the_working_directory_is_never_replaced(tmp_path, monkeypatch, path):
    with whole_folder(tmp_path / "out") as staging:
        (staging / "inner").mkdir()
    monkeypatch.chdir(tmp_path / "out" / "inner")
    with pytest.raises(InputError, match="working directory"):
        require_free(path, True)


@pytest.mark.parametrize("path", ["file", "file/out"])
def test_a_file_in_the_way_is_named(tmp_path, path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="file is a file"):
        require_free(tmp_path / path, True)


def test_files_that_appear_meanwhile_are_kept(tmp_path):
    with pytest.raises(InputError, match="did not write"), whole_folder(tmp_path, overwrite=True):
        (tmp_path / "notes.txt").write_text("mine")
    assert names(tmp_path) == ["notes.txt"]


@pytest.mark.parametrize(
    ("raised", "seen"), [(KeyboardInterrupt, KeyboardInterrupt), (OSError("disk full"), InputError)]
)
def test_the_earlier_result_survives_a_failed_write(tmp_path, raised, seen):
    write(tmp_path / "out", "old")
    with pytest.raises(seen), whole_folder(tmp_path / "out", overwrite=True) as staging:
        (staging / "a.csv").write_text("half")
        raise raised
    assert (tmp_path / "out" / "a.csv").read_text() == "old"
    assert names(tmp_path) == ["out"]


def test_the_earlier_result_survives_ctrl_c_between_the_two_renames(tmp_path, monkeypatch):
    write(tmp_path / "out", "old")
    rename = Path.rename

    def interrupted(source, target):
        if source.suffix == ".partial":
            raise KeyboardInterrupt
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / "out", "new", overwrite=True)
    assert (tmp_path / "out" / "a.csv").read_text() == "old"
    assert names(tmp_path) == ["out"]


@pytest.mark.parametrize("earlier", [None, "old"])
def test_a_killed_writer_leaves_things_as_they_were(tmp_path, earlier):
    out = tmp_path / "out"
    if earlier:
        write(out, earlier)
    command = [sys.executable, "-c", WRITER, str(out)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline().strip() == b"writing"
        writer.kill()
    assert ((out / "a.csv").read_text() if out.exists() else None) == earlier
    write(out, "new", overwrite=True)
    assert (out / "a.csv").read_text() == "new"
