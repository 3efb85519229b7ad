"""Run a command in a process of its own, and see what it took."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import attrs

DATA = Path(os.environ.get("MIXNET_DATA", Path(__file__).parents[2] / "shared" / "data"))
ONE_CORE = {f"{pool}_NUM_THREADS": "1" for pool in ("NUMBA", "OPENBLAS", "OMP", "RAYON")}


@attrs.frozen
class Finding:
    """A measured value, and the bounds that it should keep."""

    what: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None

    def row(self) -> str:
        target = met = ""
        if self.at_least is not None:
            target, met = f"≥ {self.at_least:g}", "yes" if self.value >= self.at_least else "**no**"
        if self.at_most is not None:
            target, met = f"≤ {self.at_most:g}", "yes" if self.value <= self.at_most else "**no**"
        number = f"{self.value:,.0f}" if abs(self.value) >= 100 else f"{self.value:.4g}"
        return f"| {self.what} | {f'{number} {self.unit}'.strip()} | {target} | {met} |"


@attrs.frozen
class Usage:
    """What a process took, and what it printed."""

    wall_s: float
    cpu_s: float
    peak_gb: float
    output: bytes

    @property
    def result(self) -> Any:
        """The output, read as JSON."""
        return json.loads(self.output or "null")


@attrs.frozen
class Bench:
    """The folder of real data, and one to write in, which also holds the cache.

    `only` is a pattern for the names of the jobs of `features`, and `seed` generates their inputs.
    """

    data: Path
    scratch: Path
    only: str = ""
    seed: int = 0
    _done: dict[tuple[object, ...], Usage] = attrs.field(factory=dict, init=False)

    @property
    def manhattan(self) -> Path:
        """The scenario of the real city."""
        return self.data / "manhattan" / "scenario.toml"

    def once(self, *arguments: object) -> Usage:
        """Run a mixnet command without the cache, unless another benchmark has done so."""
        if arguments not in self._done:
            self._done[arguments] = self.mixnet(*arguments, "--no-cache")
        return self._done[arguments]

    def compile(self) -> None:
        """Have the kernels compiled, so that no benchmark pays for that."""
        self.mixnet(
            "compose",
            "--no-cache",
            "--residual",
            "feeder",
            "--simulate",
            "--set",
            "buses.preset=operable",
        )
        self.mixnet("compose", "--no-cache", "--assigner", "insertion")

    def environment_with(self, package: str) -> Path:
        """Make an environment with a peer, and return its interpreter."""
        python = self.scratch / package.partition("=")[0] / "bin" / "python"
        subprocess.run([sys.executable, "-m", "venv", python.parents[1]], check=True)
        install = [python, "-m", "pip", "install", "-q", package]
        subprocess.run(install, check=True, stdout=sys.stderr)
        return python

    def mixnet(self, *arguments: object, **environment: str) -> Usage:
        """Run a mixnet command."""
        return self.run([sys.executable, "-m", "mixnet", *arguments, "--json"], **environment)

    def run(self, command: list[object], **environment: str) -> Usage:
        """Run any command. It may keep bytecode, as if installed."""
        usual = {"MIXNET_CACHE_DIR": str(self.scratch / "cache"), "PYTHONDONTWRITEBYTECODE": ""}
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as log:
            start_s = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, command)),
                cwd=self.scratch,
                env=os.environ | usual | environment,
                stdout=output,
                stderr=log,
            )
            _, status, used = os.wait4(process.pid, 0)
            wall_s = time.perf_counter() - start_s
            output.seek(0)
            log.seek(0)
            if status:
                raise RuntimeError(f"{command} failed:\n{log.read().decode()}")
            return Usage(wall_s, used.ru_utime + used.ru_stime, peak_gb_of(used), output.read())


def peak_gb_of(used: resource.struct_rusage) -> float:
    """Return the peak resident size, which macOS gives in bytes and Linux in KiB."""
    return used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
