import os
import subprocess
import sys
import threading

from filelock import FileLock
from numba.core.caching import FunctionCache

from mixnet.compiling.cache import KernelCache

CALLEE = """
from typing import NamedTuple
from mixnet.compiled import kernel

class Pair(NamedTuple):
    {fields}

@kernel
def inner(x):
    return x + {step}

FACTOR = {factor}
"""
CALLER = """
import callee
from callee import FACTOR
from mixnet.compiled import kernel

@kernel
def outer(pair):
    return FACTOR * callee.inner(pair.first)
"""
PROGRAM = """
import callee, caller
print(caller.outer(callee.Pair(first=1, second=100)), len(caller.outer.stats.cache_hits))
"""
COPYING = """
import sys, numpy as np
from mixnet.kernels import kernel

def copy(values):
    room = np.empty(3)
    room[:] = np.sort(values)

copy.__module__ = "mixnet_plugins"  # as if it were built in
try:
    kernel(copy)(np.zeros(5))
except ValueError as error:
    print(error)
print("numba.np.arraymath" in sys.modules)
"""


def test_an_edit_in_another_file_reaches_the_next_run(tmp_path):
    def run(step=1, factor=10, fields="first: int; second: int"):
        (tmp_path / "callee.py").write_text(CALLEE.format(step=step, factor=factor, fields=fields))
        done = subprocess.run(
            [sys.executable, "-B", "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True
        )
        assert not done.stderr
        return tuple(map(int, done.stdout.split()))

    (tmp_path / "caller.py").write_text(CALLER)
    assert run() == (20, 0)
    assert run() == (20, 1)
    assert run(step=2) == (30, 0)
    assert run(factor=7) == (14, 0)
    assert run(fields="second: int; first: int") == (20, 0)


def test_a_new_caller_is_compiled_from_the_kept_code_of_a_built_in_kernel(tmp_path):
    """A run that loads kernels sets up little of numba, and reads none of their LLVM code."""
    program = """
import sys, numba, numpy as np
from mixnet.kernels import push
queue = np.zeros(9, np.int64)
push(queue, 5, 1)
print(len(push.stats.cache_hits), "numba.np.linalg" in sys.modules)
numba.njit(lambda queue: push(queue, 3, 2))(queue)
print(len(push._twin.stats.cache_hits), queue[0], queue[1] < queue[2])
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    for expected in "0 True 0 2 True", "1 False 1 2 True":
        done = subprocess.run(
            [sys.executable, "-c", program], env=environment, capture_output=True, text=True
        )
        assert " ".join(done.stdout.split()) == expected, done.stderr


def test_kept_code_raises_numbas_errors_without_the_modules_that_it_was_compiled_with(tmp_path):
    (tmp_path / "copying.py").write_text(COPYING)
    said = [
        subprocess.run([sys.executable, "copying.py"], cwd=tmp_path, capture_output=True, text=True)
        for _ in range(2)
    ]
    (error, was_imported), (kept_error, is_imported) = (run.stdout.splitlines() for run in said)
    assert "cannot assign slice" in error
    assert (kept_error, was_imported, is_imported) == (error, "True", "False")


def test_code_is_saved_only_once_another_process_has_finished_saving(monkeypatch):
    saved, cache = threading.Event(), KernelCache(callee_of_nobody)
    monkeypatch.setattr(FunctionCache, "save_overload", lambda *_: saved.set())
    saver = threading.Thread(target=cache.save_overload, args=(None, None))
    with FileLock(cache._lock.lock_file):
        saver.start()
        assert not saved.wait(0.3)
    saver.join()
    assert saved.is_set()


def callee_of_nobody():
    pass
