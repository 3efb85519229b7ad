import os
import sys
import threading

import attrs
import psutil
import pytest

import mixnet
from mixnet.config.load import load_draft
from mixnet.pipeline.pipeline import read
from mixnet.pipeline.stages import Stages
from mixnet.studies.workers import Failure, Job, Workers
from mixnet.studies.workers.serialised import pack, pack_files, pack_inputs, serve, unpack
from unruly import TINY, write_plugin


def job_of(keep_tables=False, settings=None, **overrides):
    scenario = load_draft(TINY, {"settings": settings, **overrides}).resolve()
    return Job(scenario, read(scenario, Stages()), keep_tables, False)


def unruly(folder, keep_tables=False, **options):
    settings = {f"designer.{key}": value for key, value in options.items()}
    return job_of(keep_tables, settings, designer="unruly", plugins=[write_plugin(folder)])


def test_processes_give_the_results_of_this_one_and_each_job_fails_alone(tmp_path, capfd, caplog):
    @attrs.frozen
    class FromNotebook(mixnet.RouteDesigner):
        lock: object = None

        def design(self, problem):
            return []

    def jobs():
        yield from (unruly(tmp_path, act=act) for act in ("die", "work", "raise"))
        yield job_of(designer=FromNotebook(threading.Lock()))
        yield job_of(designer=FromNotebook())

    before = set(psutil.Process().children())
    with Workers(2, None, False) as workers:
        results = dict(workers.run(jobs()))
        ((_, again),) = workers.run([unruly(tmp_path, keep_tables=True)])
    assert "died" in str(results[0].error)
    assert isinstance(results[2].error, mixnet.PluginError)
    assert "no idea" in str(results[2].error)
    assert "cannot be sent" in str(results[3].error)
    assert results[4]["metrics"]["lines"] == 0
    assert caplog.messages.count("Mind the gap.") == 1
    left = set(psutil.Process().children()) - before
    assert all("resource_tracker" in " ".join(child.cmdline()) for child in left)

    with Workers(1, None, False) as workers:
        ((_, here),) = workers.run([unruly(tmp_path, keep_tables=True)])
    assert results[1]["metrics"] == here.metrics
    assert again.legs.equals(here.legs)
    printed = capfd.readouterr()
    assert (printed.out, "chatter" in printed.err) == ("", True)


@pytest.mark.parametrize(
    ("count", "limit_gb", "others"), [(3, "1.3", 2), (3, "1.2", 1), (None, "0.9", 1), (3, "0.5", 0)]
)
def test_only_as_many_processes_start_as_fit_in_memory(count, limit_gb, others, monkeypatch):
    """This process takes 0.4 GB, and each run a little more."""

    @attrs.frozen
    class ProcessId(mixnet.Metric):
        def measure(self, problem):
            return {"process": os.getpid()}

    monkeypatch.setenv("MIXNET_MAX_MEMORY_GB", limit_gb)
    with Workers(count, None, False) as workers:
        results = dict(workers.run([job_of(designer="none", metrics=[ProcessId()])] * 4))
    processes = {results[index]["metrics"]["process"] for index in range(4)}
    assert len(processes - {os.getpid()}) == others


def test_a_run_that_does_not_fit_alone_is_refused(monkeypatch):
    monkeypatch.setenv("MIXNET_MAX_MEMORY_GB", "0.3")
    with Workers(2, None, False) as workers:
        ((_, result),) = workers.run([job_of()])
    assert "needs about 0.4 GB" in str(result.error)


def test_jobs_are_taken_as_they_are_needed_and_warn_once(tmp_path, caplog):
    jobs = iter([unruly(tmp_path)] * 3)
    with Workers(1, None, False) as workers:
        results = workers.run(jobs)
        assert [next(results)[0], next(results)[0]] == [0, 1]
    assert len(list(jobs)) == 1
    assert caplog.messages.count("Mind the gap.") == 1


def test_a_serialised_job_runs_without_the_files_that_it_came_from(tmp_path):
    counts = tmp_path / "counts"
    counts.mkdir()
    (counts / "count.txt").write_text("3")
    expected = mixnet.compose(
        TINY, designer="unruly", plugins=[write_plugin(tmp_path)], settings={"designer.count": 3}
    )
    job = unruly(tmp_path, counts=counts)
    packed = pack(job, False), pack_inputs(job.inputs), pack_files((counts,))
    del sys.modules[type(job.scenario.designer).__module__]
    write_plugin(tmp_path).unlink()
    (counts / "count.txt").unlink()
    summary = unpack(serve(*packed)).result
    assert summary["metrics"] == expected.metrics
    assert summary["scenario"]["designer"]["counts"] == str(counts)


def test_a_plugin_that_the_worker_lacks_is_named(tmp_path, monkeypatch):
    job = job_of(designer="none")
    packed = pack(job, False), pack_inputs(job.inputs), pack_files(())
    module = type(job.scenario.designer).__module__
    monkeypatch.setitem(sys.modules, module, None)
    result = unpack(serve(*packed)).result
    assert isinstance(result, Failure)
    assert module in str(result.error)
    assert "Install the same packages" in str(result.error)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(mixnet.InputError, match=r"\[cluster\]"), Workers(None, "unused", True):
        pass


def test_the_count_must_be_positive():
    with pytest.raises(mixnet.InputError, match="at least 1"):
        Workers(0, None, True)
