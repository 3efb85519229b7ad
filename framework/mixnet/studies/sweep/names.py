"""Name each run after all that decides its result, so that no stale run is taken for done."""

import hashlib
import json
import logging
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import cloudpickle

from mixnet.config.registry import DISTRIBUTION
from mixnet.config.scenario import DEFAULT_PLUGINS
from mixnet.interfaces.plugin import Plugin, title
from mixnet.pipeline.cache.fingerprint import fingerprint
from mixnet.pipeline.cache.references import Unsure
from mixnet.studies.workers import Job
from mixnet.studies.workers.files import contents_of, named_paths, with_paths

_log = logging.getLogger(__name__)

NAME_LENGTH = 16


def short_hash(value: object) -> str:
    """Return a digest of anything that JSON can hold."""
    return _sha(json.dumps(value).encode())[:NAME_LENGTH]


def run_names(jobs: Sequence[Job]) -> list[str]:
    """Return a hash of each job's scenario, input files and plugins."""
    content_hash, code_hash, release = cache(_content_hash), _CodeHashes(), version(DISTRIBUTION)

    def name(job: Job) -> str:
        # A digest stands in for each file or folder that an option names.
        digests = {str(path): Path(content_hash(path)) for path in named_paths(job.scenario)}
        scenario = with_paths(job.scenario, digests)
        code = [code_hash.of(getattr(scenario, kind)) for kind in DEFAULT_PLUGINS]
        files = [job.inputs.report["files"], [str(digest) for digest in digests.values()]]
        return short_hash([release, job.scenario.as_tables(), files, code, job.simulate])

    return [name(job) for job in jobs]


class _CodeHashes:
    """Looks at each distinct plugin once, however many points it serves."""

    def __init__(self) -> None:
        self._known: dict[object, str] = {}
        self._warned: set[str] = set()

    def of(self, plugin: Plugin) -> str:
        state = _pickled(plugin)
        key = type(plugin), state or id(plugin)
        if state is None or key not in self._known:
            try:
                self._known[key] = fingerprint(plugin)
            except Unsure as reason:
                self._warn(plugin, reason)
                self._known[key] = short_hash([_sha(state or b""), *_sources(type(plugin))])
        return self._known[key]

    def _warn(self, plugin: Plugin, reason: Unsure) -> None:
        if title(plugin) not in self._warned:
            self._warned.add(title(plugin))
            _log.warning(
                "Not all the code of the %s can be followed (%s). A resumed sweep notices changes"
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


def _content_hash(path: Path) -> str:
    return short_hash({name: _sha(data) for name, data in contents_of(path).items()})


def _sha(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
