"""A plugin file whose designer misbehaves on request, and a Dask cluster on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil

TINY = {
    "generator.nodes": 60,
    "generator.requests": 30,
    "limits.max_walk_min": 3,
    "reducer.name": "none",
    "assigner.name": "insertion",
}
SET_TINY = [word for key, value in TINY.items() for word in ("--set", f"{key}={value}")]

_SOURCE = """
import logging, os, time
from pathlib import Path

import attrs
import mixnet


@attrs.frozen
class Unruly(mixnet.RouteDesigner):
    name = "unruly"
    act: str = "work"
    count: int = 1
    counts: Path | None = None

    def design(self, problem):
        print("chatter")
        logging.getLogger("mixnet_plugins.unruly").warning("Mind the gap.")
        signals = Path(SIGNALS)
        if self.act == "die":
            os._exit(9)
        if self.act == "raise" and not (signals / "mended").exists():
            raise RuntimeError("no idea")
        if self.act == "hang" and not (signals / "hanging").exists():
            (signals / "pid").write_text(str(os.getpid()))
            (signals / "pid").rename(signals / "hanging")
            time.sleep(300)
        count = int((self.counts / "count.txt").read_text()) if self.counts else self.count
        pairs = problem.busiest_pairs(count)
        return [mixnet.Line(problem.roads.shortest_path(*pair)) for pair in pairs]
"""


def write_plugin(folder):
    """`act="hang"` hangs once, and leaves its process's id in the file `hanging`."""
    path = folder / "unruly_designer.py"
    path.write_text(_SOURCE.replace("SIGNALS", repr(str(folder))))
    return path


def wait_for(condition):
    deadline = time.monotonic() + 240
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


def hanging_process(folder):
    wait_for((folder / "hanging").exists)
    return psutil.Process(int((folder / "hanging").read_text()))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def cluster(folder, count, **environment):
    """Yield a scheduler's address. Each worker has its own working directory and cache."""
    processes = []

    def start(name, *arguments):
        home = folder / name
        home.mkdir()
        own = {"MIXNET_CACHE_DIR": str(home / "cache"), "TMPDIR": str(home)}
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        with (home / "log").open("w") as log:
            env = os.environ | own | environment
            processes.append(subprocess.Popen(command, cwd=home, env=env, stdout=log, stderr=log))

    file = folder / "scheduler.json"
    try:
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for number in range(count):
            start(f"worker{number}", "worker", address, "--nthreads", "1", "--no-nanny")
        logs = [folder / f"worker{number}" / "log" for number in range(count)]
        wait_for(lambda: all("Registered to" in log.read_text() for log in logs))
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()
