import importlib
import json
import runpy
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from mixnet.compiling import ahead, signatures
from mixnet.compiling.cache import KernelCache
from mixnet.model.arrays import floats
from mixnet_plugins.assigners.routes import CALL, Plans

KERNELS = """
from mixnet.kernels import kernel

@kernel
def double(x):
    return 2 * x

@kernel
def first_doubled(values):
    return double(values[0])

@kernel
def size_of(plans):
    return plans.size
"""
FITTING = [["young:double", ["int64"]], ["young:first_doubled", ["int64 1 C"]]]
LISTS = [("young", "Plugin")]


@pytest.fixture
def package(tmp_path, monkeypatch):
    """Return a function that makes a package of kernels, which have never been compiled."""

    def make(calls):
        (tmp_path / "young").mkdir()
        (tmp_path / "young/__init__.py").write_text(KERNELS)
        (tmp_path / "young" / ahead.LIST_FILE).write_text(json.dumps({"Plugin": calls}))
        monkeypatch.syspath_prepend(tmp_path)
        return importlib.import_module("young")

    yield make
    sys.modules.pop("young")
    ahead._lists_of.cache_clear()


def test_the_lists_are_current():
    for path, text in runpy.run_path(Path(__file__).with_name("kernel_calls.py"))[
        "lists"
    ]().items():
        assert path.read_text() == text, "run: python tests/compiling/kernel_calls.py"


@pytest.mark.parametrize(
    "value",
    [
        True,
        (1, 2),
        (1, None),
        (1, 2.5, np.zeros((2, 2), np.float32).T),
        floats([1.0, 2.0, 3.0])[::2],
        Plans(np.zeros((2, 3), CALL), np.zeros(2, np.bool_)),
    ],
)
def test_a_type_is_read_as_it_was_written(value):
    text = json.dumps(signatures.written(numba.typeof(value)))
    assert signatures.read(json.loads(text)) == numba.typeof(value)


def test_what_a_helper_compiles_is_not_compiled_again(package):
    young = package(FITTING)
    assert ahead._start(ahead.uncompiled(LISTS)).wait() == 0
    assert ahead.uncompiled(LISTS) == []
    assert young.first_doubled(np.array([21])) == 42
    assert young.first_doubled.stats.cache_hits and not young.first_doubled.stats.cache_misses


def test_calls_that_no_longer_fit_do_no_harm(package):
    outdated = [["young:gone", []], ["young:double", [{"young:Gone": []}]], ["young:double", []]]
    young = package([*outdated, ["young:first_doubled", ["float64"]], *FITTING])
    ahead.compile_together(ahead.uncompiled(LISTS), lambda done, total: None)
    assert young.first_doubled.signatures == [(numba.int64[::1],)]
    assert young.first_doubled(np.array([1.5])) == 3


def test_a_kernel_that_another_process_is_compiling_is_passed_over(package):
    young, (call, _) = package(FITTING), ahead.uncompiled(LISTS)
    with KernelCache(young.double.py_func).turn(wait=True):
        ahead._compile_unless_taken(call)
    assert not young.double.signatures
    ahead._compile_unless_taken(call)
    assert young.double.signatures


def test_a_call_whose_tuple_has_since_gained_a_field_does_no_harm(package):
    young = package([["young:size_of", [{signatures.address_of(Plans): ["int64 1 C"]}]]])
    ahead.compile_together(ahead.uncompiled(LISTS), lambda done, total: None)
    assert young.size_of(Plans(np.zeros(1), 7)) == 7
