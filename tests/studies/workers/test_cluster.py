"""Real Dask processes, on loopback."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import mixnet
from unruly import TINY, cluster, hanging_process, wait_for, write_plugin

distributed = pytest.importorskip("distributed")


def sweep(folder, address, acts, **arguments):
    arguments |= {"designer": "unruly", "plugins": [write_plugin(folder)], "out": folder / "out"}
    return mixnet.sweep(TINY, vary={"designer.act": acts}, scheduler=address, **arguments).table


def set_memory_limit(client, workers, limit):
    """Dask pauses a worker that is near its limit, and resumes one that is not."""

    def change(dask_worker):
        dask_worker.memory_manager.memory_limit = limit

    client.run(change, workers=workers)
    status = "paused" if limit < 1e9 else "running"
    wait_for(lambda: {client.scheduler_info()["workers"][w]["status"] for w in workers} == {status})


def test_a_cluster_that_loses_a_worker_gives_the_table_of_a_local_sweep(tmp_path):
    (tmp_path / "counts").mkdir()
    (tmp_path / "counts" / "count.txt").write_text("2")
    arguments = {
        "vary": {"designer.act": ["work", "hang", "raise"], "seed": [1, 2]},
        "designer": "unruly",
        "plugins": [write_plugin(tmp_path)],
        "settings": {"designer.counts": tmp_path / "counts"},
    }
    with ThreadPoolExecutor(1) as thread, cluster(tmp_path, 2) as address:
        running = thread.submit(
            mixnet.sweep, TINY, out=tmp_path / "remote", scheduler=address, **arguments
        )
        victim = hanging_process(tmp_path)
        assert "worker" in victim.cmdline()
        victim.kill()
        remote = running.result(timeout=240)
    local = mixnet.sweep(TINY, out=tmp_path / "local", workers=1, **arguments)

    assert list(remote.table["status"]) == ["done"] * 4 + ["failed"] * 2
    for name in "sweep.csv", "sweep.json", *(f"{run}/legs.csv" for run in local.table["run"][:4]):
        assert (remote.folder / name).read_bytes() == (local.folder / name).read_bytes()
    run = mixnet.Run.load(remote.folder / remote.table["run"][0])
    assert run.summary["scenario"]["designer"]["counts"] == str(tmp_path / "counts")


def test_a_run_that_kills_two_workers_fails_alone_and_spares_the_third(tmp_path):
    with cluster(tmp_path, 3) as address:
        table = sweep(tmp_path, address, ["die", "a", "b", "c", "d"])
        with distributed.Client(address, set_as_default=False) as client:
            assert len(client.nthreads()) == 1
    assert list(table["status"]) == ["failed"] + ["done"] * 4
    assert "Two workers died" in table["error"][0]


def test_a_run_that_dask_gives_up_on_gets_another_try(tmp_path):
    strict = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
    with ThreadPoolExecutor(1) as thread, cluster(tmp_path, 2, **strict) as address:
        running = thread.submit(sweep, tmp_path, address, ["hang", "work"], workers=1)
        victim = hanging_process(tmp_path)
        time.sleep(2)
        assert not list(tmp_path.glob("out/runs/*")), "workers=1 leaves the other worker idle"
        victim.kill()
        assert list(running.result(timeout=240)["status"]) == ["done", "done"]


def test_runs_wait_with_a_warning_while_all_workers_are_paused_and_pass_one_that_stays_so(
    tmp_path, caplog
):
    with (
        ThreadPoolExecutor(1) as thread,
        cluster(tmp_path, 2) as address,
        distributed.Client(address, set_as_default=False) as client,
    ):
        workers = list(client.nthreads())
        set_memory_limit(client, workers, 1e6)
        running = thread.submit(sweep, tmp_path, address, ["a", "b", "c"])
        wait_for(lambda: "paused for lack of memory" in caplog.text)
        set_memory_limit(client, workers[:1], 1e12)
        assert list(running.result(timeout=240)["status"]) == ["done"] * 3


def test_a_run_that_has_not_started_leaves_a_worker_that_pauses(tmp_path):
    with (
        ThreadPoolExecutor(1) as thread,
        cluster(tmp_path, 2) as address,
        distributed.Client(address, set_as_default=False) as client,
    ):
        first, second = client.nthreads()
        set_memory_limit(client, [second], 1e6)
        gate = distributed.Event("gate", client)
        others = client.submit(lambda: distributed.Event("gate").wait(), workers=[first])
        wait_for(lambda: client.processing()[first])
        running = thread.submit(sweep, tmp_path, address, ["work"])
        wait_for(lambda: len(client.processing()[first]) == 2)
        set_memory_limit(client, [first], 1e6)
        gate.set()
        others.result()
        set_memory_limit(client, [second], 1e12)
        assert list(running.result(timeout=240)["status"]) == ["done"]


def test_a_lost_scheduler_is_named(tmp_path):
    with ThreadPoolExecutor(1) as thread:
        with cluster(tmp_path, 1) as address:
            running = thread.submit(sweep, tmp_path, address, ["hang"])
            hanging_process(tmp_path)
        with pytest.raises(mixnet.InputError, match="was lost"):
            running.result(timeout=240)


def test_another_version_on_a_worker_is_refused(tmp_path):
    record = tmp_path / "site" / "mixnet_transit-0.0.1.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: mixnet-transit\nVersion: 0.0.1\n")
    with (
        cluster(tmp_path, 1, PYTHONPATH=str(record.parent)) as address,
        pytest.raises(mixnet.InputError, match=r"has mixnet 0\.0\.1"),
    ):
        mixnet.sweep(TINY, vary={"seed": [1]}, out=tmp_path / "out", scheduler=address)


def test_an_unreachable_scheduler_is_named_before_anything_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr("mixnet.studies.workers.cluster._CONNECT_S", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(mixnet.InputError, match="No Dask scheduler answers"):
            mixnet.sweep(TINY, vary={"seed": [1]}, out=tmp_path / "out", scheduler=address)
    assert not (tmp_path / "out").exists()
