"""Real Dask processes, on loopback."""

import socket
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

import pytest

import mixnet
from mixnet.studies.workers.cluster import Cluster
from unruly import TINY, cluster, hanging_process, write_plugin

pytest.importorskip("distributed")


def test_a_cluster_that_loses_a_worker_gives_the_table_of_a_local_sweep(
    tmp_path, caplog, monkeypatch
):
    looks, look = [], Cluster._workers
    monkeypatch.setattr(Cluster, "_workers", lambda self: looks.append(monotonic()) or look(self))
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
    assert sum("is gone" in message for message in caplog.messages) == 1
    # Four looks at the workers a second, and one more whenever a run ends.
    assert len(looks) <= 4 * (looks[-1] - looks[0]) + 20
    for name in "sweep.csv", "sweep.json", *(f"{run}/legs.csv" for run in local.table["run"][:4]):
        assert (remote.folder / name).read_bytes() == (local.folder / name).read_bytes()
    run = mixnet.Run.load(remote.folder / remote.table["run"][0])
    assert run.summary["scenario"]["designer"]["counts"] == str(tmp_path / "counts")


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
