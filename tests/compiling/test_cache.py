import subprocess
import sys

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
