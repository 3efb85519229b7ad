import os
import subprocess
import sys
import threading

import numpy as np
import pytest

import mixnet
from mixnet.pipeline.cache.store import Store

A, B, C = (digit * 64 for digit in "abc")
ARRAYS = {"numbers": np.arange(1000), "mask": np.array([[True], [False]])}


def entry(folder, key):
    return folder / f"mixnet-{key}.entry"


def test_arrays_come_back_as_they_went_in(tmp_path):
    Store(tmp_path, 1e6).save(A, ARRAYS)
    loaded = Store(tmp_path, 1e6).load(A)
    assert loaded.keys() == ARRAYS.keys()
    for name, array in ARRAYS.items():
        np.testing.assert_array_equal(loaded[name], array, strict=True)


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:4000] + b"\xff" + b[4001:]]
)
def test_a_damaged_entry_is_missing(tmp_path, damage):
    store = Store(tmp_path, 1e6)
    store.save(A, ARRAYS)
    entry(tmp_path, A).write_bytes(damage(entry(tmp_path, A).read_bytes()))
    assert store.load(A) is None


def test_an_entry_under_another_key_is_missing(tmp_path):
    store = Store(tmp_path, 1e6)
    store.save(A, ARRAYS)
    entry(tmp_path, A).rename(entry(tmp_path, B))
    assert store.load(B) is None


def test_the_least_recently_used_goes_and_other_files_stay(tmp_path):
    store, thesis = Store(tmp_path, 20_000), tmp_path / "thesis.entry"
    thesis.write_bytes(bytes(50_000))
    os.utime(thesis, (0, 0))
    for age, key in enumerate([A, B]):
        store.save(key, ARRAYS)
        os.utime(entry(tmp_path, key), (age, age))
    store.load(A)
    store.save(C, ARRAYS)
    assert set(tmp_path.iterdir()) == {thesis, entry(tmp_path, A), entry(tmp_path, C)}


def test_a_result_beyond_the_bound_evicts_nothing_and_warns_once(tmp_path, caplog):
    store = Store(tmp_path, 10_000)
    store.save(A, ARRAYS)
    for key in (B, C):
        store.save(key, {"large": np.arange(5000)})
    assert list(tmp_path.iterdir()) == [entry(tmp_path, A)]
    assert len(caplog.records) == 1


@pytest.mark.parametrize("text", ["lots", "-1", "nan"])
def test_a_bound_that_is_no_size_is_refused(monkeypatch, text):
    monkeypatch.setenv("MIXNET_CACHE_MAX_GB", text)
    with pytest.raises(mixnet.InputError, match="MIXNET_CACHE_MAX_GB"):
        Store.from_environment()


def test_a_process_waits_for_the_holder_until_that_is_killed(tmp_path):
    hold = (
        "import pathlib, sys; from mixnet.pipeline.cache.store import Store\n"
        f"with Store(pathlib.Path(sys.argv[1]), 1e6).turn('{A}'): print(flush=True); input()"
    )
    entered = threading.Event()

    def wait():
        with Store(tmp_path, 1e6).turn(A):
            entered.set()

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, tmp_path], **pipes) as holder:
        assert holder.stdout.readline()
        threading.Thread(target=wait, daemon=True).start()
        assert not entered.wait(0.3)
        holder.kill()
    assert entered.wait(30)
