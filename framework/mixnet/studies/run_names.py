"""Name each run after all that decides its result, so that no stale run is taken for done."""

import hashlib
import json
import logging
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import attrs
import cloudpickle

from mixnet.config.registry import DISTRIBUTION
from mixnet.inputs.read import Inputs
from mixnet.interfaces.plugin import Plugin, title
from mixnet.pipeline.cache.fingerprint import fingerprint
from mixnet.pipeline.cache.sources import Unsure
from mixnet.pipeline.pipeline import require_trips
from mixnet.results.paths import by_name
from mixnet.studies.named_files import NamedFiles
from mixnet.studies.workers import Job
from mixnet.studies.workers.files import input_paths, named_paths, with_paths

_log = logging.getLogger(__name__)

NAME_LENGTH = 16

OWN_FOLDERS = Path("mixnet-runs")
"""Where a study goes if the user names no folder."""


def short_hash(value: object) -> str:
    """Return a digest of anything that JSON can hold."""
    return _sha(json.dumps(value).encode())[:NAME_LENGTH]


class RunNames:
    """Names jobs, looking at each distinct file and plugin once."""

    def __init__(self, files: NamedFiles) -> None:
        self._files, self._release = files, version(DISTRIBUTION)
        self._cities: dict[Inputs, str] = {}
        self._codes: dict[object, str] = {}
        self._warned: set[str] = set()

    def of(self, job: Job) -> str:
        """Return a hash of the job's scenario, input files and plugins."""
        # A digest stands in for each file or folder that an option names, and a word for an output.
        digests = {str(path): Path("output") for path, _ in named_paths(job.scenario)}
        digests |= {str(path): Path(self._files.digest(path)) for path in input_paths(job.scenario)}
        scenario = with_paths(job.scenario, digests)
        code = [self._code(plugin) for plugin in (*scenario.plugins.values(), *scenario.metrics)]
        files = [job.inputs.report["files"], [str(digest) for digest in digests.values()]]
        # The files' contents count, and not their folders, so that a study resumes after a move.
        tables = by_name(job.scenario.as_tables())
        return short_hash([self._release, tables, files, self._city(job), code, job.simulate])

    def _city(self, job: Job) -> str:
        """A graph or a data frame is in no file, so the streets and trips themselves count."""
        if job.inputs not in self._cities:
            parts = job.inputs.network, require_trips(job.inputs)
            self._cities[job.inputs] = fingerprint([attrs.astuple(p, recurse=False) for p in parts])
        return self._cities[job.inputs]

    def _code(self, plugin: Plugin) -> str:
        state = _pickled(plugin)
        key = type(plugin), state or id(plugin)
        if state is None or key not in self._codes:
            try:
                self._codes[key] = fingerprint(plugin)
            except Unsure as reason:
                self._warn(plugin, reason)
                self._codes[key] = short_hash([_sha(state or b""), *_sources(type(plugin))])
        return self._codes[key]

    def _warn(self, plugin: Plugin, reason: Unsure) -> None:
        if title(plugin) not in self._warned:
            self._warned.add(title(plugin))
            _log.warning(
                "Not all the code of the %s can be followed (%s). A resumed study notices changes"
                " to its own file or package alone.",
                title(plugin),
                reason,
            )


def _pickled(plugin: Plugin) -> bytes | None:
    with suppress(Exception):
        return cloudpickle.dumps(plugin)
    return None


def _sources(plugin: type) -> list[str]:
    """Return digests of the files or packages that hold a class and its bases."""
    files: list[Path] = []
    for name in sorted({base.__module__.partition(".")[0] for base in plugin.__mro__} - {"mixnet"}):
        module = sys.modules.get(name)
        files += [Path(file)] if (file := getattr(module, "__file__", None)) else []
        for folder in getattr(module, "__path__", ()):
            files += sorted(Path(folder).rglob("*.py"))
    return [_sha(file.read_bytes()) for file in files if file.is_file()]


def _sha(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
