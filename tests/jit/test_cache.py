"""Each case is a program in a process of its own, as a user's later run is."""

import os
import subprocess
import sys

import pytest

CALLEE = """
from enum import IntEnum
from typing import NamedTuple
import numba
from mixnet.kernels import kernel

class Pair(NamedTuple):
    {fields}

class Wait(IntEnum):
    LONGEST = {wait}

@kernel
def inner(x):
    return x + {step}

def making(amount):
    return kernel(lambda: amount)

FACTOR, MEMBER, closure = {factor}, Wait.LONGEST, making({closed_over})
"""
CALLER = """
import callee
from callee import FACTOR, MEMBER, Wait, closure
from mixnet.kernels import kernel

@kernel
def outer(pair):
    return FACTOR * callee.inner(pair.first) + Wait.LONGEST.value + MEMBER.value + closure()
"""
PROGRAM = """
import callee, caller
print(caller.outer(callee.Pair(first=1, second=100)), len(caller.outer.stats.cache_hits))
"""
USUAL = {"step": 1, "factor": 10, "wait": 0, "closed_over": 0, "fields": "first: int; second: int"}


@pytest.fixture
def python(tmp_path):
    def python(program, warning=""):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
        command = [sys.executable, "-B", "-c", program]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        assert done.stderr.count("\n") == bool(warning) and warning in done.stderr
        return tuple(map(int, done.stdout.split()))

    return python


@pytest.fixture
def run(tmp_path, python):
    (tmp_path / "caller.py").write_text(CALLER)

    def run(first="", warning="", **edits):
        (tmp_path / "callee.py").write_text(CALLEE.format(**USUAL | edits))
        return python(first + PROGRAM, warning)

    return run


def test_an_edit_in_another_file_reaches_the_next_run(run):
    assert [run(), run()] == [(20, 0), (20, 1)]
    assert run(step=2) == (30, 0)
    assert run(factor=7) == (14, 0)
    assert run(wait=300) == (620, 0)
    assert run(closed_over=5) == (25, 0)
    assert run(fields="second: int; first: int") == (20, 0)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:1000], lambda data: data[:3000] + b"?" + data[3001:]],
    ids=["empty", "cut", "altered"],
)
def test_damaged_code_is_compiled_again_and_replaced(run, tmp_path, damage):
    run()
    for file in (tmp_path / "kernels").glob("*/*"):
        file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(20, 0), (20, 1)]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on the size of files")
def test_old_code_does_not_outlive_a_failed_save(run, tmp_path):
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))"
    assert run() == (20, 0)
    assert run(full_disk, "Cannot keep compiled code", step=2) == (30, 0)
    assert [run(step=2), run(step=2)] == [(30, 0), (30, 1)]
    assert not list(tmp_path.rglob("*.partial"))


def test_a_cache_that_cannot_be_written_costs_one_warning(run, tmp_path):
    (tmp_path / "kernels").write_text("a file is in the way")
    assert run(warning="NUMBA_CACHE_DIR") == (20, 0)


def test_a_numba_that_files_its_code_otherwise_costs_time_alone(run):
    run()
    changed = "from numba.core.compiler import CompileResult as C; del C._reduce, C._rebuild"
    assert run(changed) == (20, 0)


def test_a_constant_that_changes_in_memory_spoils_no_later_run(run, tmp_path):
    (tmp_path / "extra.py").write_text("STEP = 1")
    step = "__import__('extra').STEP"
    source = CALLEE.replace("import numba", "import extra").format(**USUAL | {"step": "extra.STEP"})
    (tmp_path / "other.py").write_text(source)
    (tmp_path / "caller.py").write_text("import other" + CALLER.replace("callee.in", "other.in"))
    assert run(f"import other; other.inner(1); {step} = 2") == (20, 0)  # `inner` is as it was
    assert run(f"{step} = 2") == (30, 0)


def test_what_an_overload_does_is_not_kept(python, tmp_path):
    (tmp_path / "stub.py").write_text("def weight(): ...")
    (tmp_path / "user.py").write_text(
        "from mixnet.kernels import kernel\nfrom stub import weight\nf = kernel(lambda: weight())"
    )
    program = (
        "import numba, stub, user\nnumba.extending.overload(stub.weight)(lambda: lambda: {})\n"
    )
    assert [python(program.format(value) + "print(user.f())") for value in (1, 2)] == [(1,), (2,)]


RECURSIVE = """
from mixnet.kernels import kernel

@kernel
def inner(x):
    return 1 if x < 1 else inner(x - 1) + inner(x - 2)

@kernel
def outer(x):
    return inner(x)
"""
EDITING = """
import importlib, pathlib, subprocess, sys, counting
first, source = counting.outer(5), pathlib.Path("counting.py")
source.write_text(source.read_text().replace("1 if", "100 if"))
subprocess.run([sys.executable, "-B", "-c", "import counting; counting.outer(5)"])
print(first, importlib.reload(counting).outer(5))
"""


def test_code_that_another_process_compiled_after_an_edit_takes_over(python, tmp_path):
    (tmp_path / "counting.py").write_text(RECURSIVE)
    assert python(EDITING) == (13, 1300)


def test_two_closures_that_other_processes_compiled_keep_their_own_code(run, python):
    run()
    for amount in (1, 2):
        python(f"import callee; callee.making({amount})()")
    both = "import callee; print(*[callee.making(amount)() for amount in (2, 1, 2)])"
    assert python(both) == (2, 1, 2)
