import json
import logging
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import attrs
import numpy as np
import pytest

import mixnet
from commands import SET_SMALL, SMALL, mixnet_command
from mixnet.pipeline.cache.stages import StageCache
from mixnet.pipeline.cache.store import Store

ALL = ["reduce", "travel_times", "track"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MIXNET_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def cached(settings=None, **overrides):
    return mixnet.compose(settings=SMALL | (settings or {}), **overrides).summary["cached"]


def tables(run):
    return {path.name: path.read_bytes() for path in run.glob("*.csv")}


def test_another_process_loads_every_stage_and_writes_the_same_bytes(tmp_path, folder):
    mixnet.compose(settings=SMALL, cache=False, out=tmp_path / "plain")
    assert not folder.exists()
    assert cached() == []
    mixnet_command(tmp_path, "compose", *SET_SMALL, "--out", "warm")
    assert json.loads((tmp_path / "warm" / "summary.json").read_text())["cached"] == ALL
    assert tables(tmp_path / "warm") == tables(tmp_path / "plain") != {}


def test_a_change_recomputes_the_stages_that_can_see_it():
    cached()
    assert cached(designer="greedy-od") == ALL[:2]
    assert cached({"buses.dwell_s": 9, "costs.walk_per_h": 7}) == ALL
    for change in ({"on_demand.capacity": 3}, {"costs.preset": "automated"}):
        assert cached(change) == ALL[:2]
    assert cached({"generator.requests": 299}) == ALL[:2]
    assert cached(assigner="insertion") == ALL[:2]
    assert "reduce" not in cached({"reducer.neighbourhood": 20})


def test_damaged_entries_are_recomputed_and_replaced(folder):
    cached()
    for entry in folder.glob("*.entry"):
        entry.write_bytes(entry.read_bytes()[:-9])
    assert [cached(), cached()] == [[], ALL]


def test_an_unwritable_cache_gives_one_warning(folder, caplog):
    folder.write_text("a file is in the way")
    assert cached() == []
    assert sum("Cannot write to the cache" in message for message in caplog.messages) == 1


def test_an_edited_plugin_file_is_run_again(tmp_path):
    source = (
        "import mixnet\n"
        "class Mine(mixnet.GraphReducer):\n"
        "    name = 'mine'\n"
        "    def reduce(self, problem): return problem.network.drivable\n"
    )
    path = tmp_path / "mine.py"
    how = {"plugins": [path], "reducer": "mine", "designer": "none"}
    path.write_text(source)
    assert [cached(**how), cached(**how)] == [[], ALL[:2]]
    path.write_text(source.replace("return ", "return ~"))
    with pytest.raises(mixnet.PluginError):
        cached(**how)


@attrs.define
class Counter:
    calls: int = 0

    def count(self):
        self.calls += 1
        return {"calls": np.array(self.calls)}


def logs():
    logging.getLogger("plugin").warning("Mind the gap.")
    return {}


def warns():
    warnings.warn("Mind the gap.", stacklevel=1)
    return {}


def test_a_stage_that_changes_its_plugin_is_not_kept(folder):
    cache = StageCache(Store(folder, 1e6))
    for counter in (Counter(), Counter()):
        cache.get("stage", counter.count, given=counter)
        assert counter.calls == 1


def test_a_stage_that_warns_warns_every_time(folder, caplog):
    cache = StageCache(Store(folder, 1e6))
    for _ in range(2):
        cache.get("stage", logs, given=logs)
        with pytest.warns(UserWarning, match="gap"):
            cache.get("stage", warns, given=warns)
    assert caplog.messages == ["Mind the gap."] * 2


def test_the_second_to_ask_waits_for_the_first(folder):
    first, second = (StageCache(Store(folder, 1e6)) for _ in range(2))
    started, computed_again = threading.Event(), threading.Event()

    def slow():
        started.set()
        computed_again.wait(0.5)
        return {"answer": np.array(42)}

    with ThreadPoolExecutor() as pool:
        pool.submit(first.get, "stage", slow, given=1)
        assert started.wait(30)
        assert second.get("stage", computed_again.set, given=1)["answer"] == 42
    assert (first.loaded, second.loaded) == ([], ["stage"])
