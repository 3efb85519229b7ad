"""What happens while kernels are compiled."""

import subprocess
import time
from contextlib import nullcontext

import numba
import pytest

import mixnet
import mixnet.testing
from mixnet.jit import around_compiling, kernel
from mixnet.studies import rehearsal

STREET = mixnet.testing.scenario("street")


def compile_a_kernel():
    """Its code is in no file, so it is compiled each time."""
    return kernel(eval("lambda: 1"))()


class Compiles(mixnet.RouteDesigner):
    def design(self, problem):
        def slowly():
            time.sleep(1.5)
            return nullcontext()

        with around_compiling(slowly):
            compile_a_kernel()
        return []


def test_compiling_is_shown_timed_apart_and_charged_to_no_designer(capsys):
    settings = {"search.max_cpu_s": 0.1}  # which allows a second by the clock
    run = mixnet.compose(STREET, designer=Compiles(), settings=settings, progress=True)
    assert run.summary["search"]["stopped_by"] is None
    assert run.summary["timings_s"]["compile"] >= 1.5
    assert "Compiling the kernels" in capsys.readouterr().err


def test_the_rehearsal_is_a_sound_run():
    rehearsal.rehearse()


@pytest.mark.parametrize(
    ("module", "threads", "started"), [("mixnet.x", 2, 1), ("mixnet.x", 1, 0), ("theirs", 2, 0)]
)
def test_a_built_in_kernel_starts_one_rehearsal_which_ends_with_the_run(
    module, threads, started, monkeypatch
):
    processes, start = [], subprocess.Popen
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: processes.append(start(*a, **k)) or processes[-1]
    )
    with rehearsal.rehearsing():
        for _ in range(2):
            kernel(eval("lambda: 1", {"__name__": module}))()
    assert [each.poll() is not None for each in processes] == [True] * started
