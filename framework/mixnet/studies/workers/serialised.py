"""A job as bytes, and how another process turns them into a reply."""

import hashlib
import pickle
import sys
import tempfile
from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path

import attrs
import cloudpickle

from mixnet.config.beside import sources_beside
from mixnet.config.plugin_files import MODULE_PREFIX, run_as_module
from mixnet.config.registry import installed
from mixnet.config.scenario import Scenario
from mixnet.errors import (
    CheckError,
    ElsewhereError,
    InputError,
    MixnetError,
    PluginError,
    original_traceback,
)
from mixnet.inputs.read import Inputs
from mixnet.interfaces.plugin import describe
from mixnet.results.run import Run
from mixnet.studies.workers.files import Contents, contents_of, with_paths, write_copy
from mixnet.studies.workers.job import Failure, Job, Reply, attempt, held_warnings

_PROTOCOL = 5  # keeps arrays read-only, which is how the kernels were compiled for them

_loaded: dict[str, Contents] = {}
"""The sources of each plugin file that this process has loaded for a job."""


@attrs.frozen
class _SerialisedJob:
    """The scenario stays pickled until the plugin files, by module name, are loaded.

    Each file comes with the modules beside it that have been imported.
    """

    scenario: bytes
    plugin_files: dict[str, tuple[Path, Contents]]
    keep_tables: bool
    simulate: bool
    cache: bool


def pack(job: Job, cache: bool) -> bytes:
    """Return all of a job but its inputs and files. Raises PluginError if it cannot travel."""
    names = {
        base.__module__
        for plugin in (*job.scenario.plugins.values(), *job.scenario.metrics)
        for base in type(plugin).__mro__
        if base.__module__.startswith(MODULE_PREFIX)
    }
    try:
        paths = {name: Path(str(sys.modules[name].__file__)) for name in sorted(names)}
        sources = {
            name: (path, sources_beside(path) | {path.name: path.read_bytes()})
            for name, path in paths.items()
        }
        scenario = cloudpickle.dumps(attrs.evolve(job.scenario, readers=()), _PROTOCOL)
    except Exception as error:
        raise PluginError(
            f"A plugin cannot be sent to another process: {error}. Make locks, connections and"
            " the like inside its method, or run in this process with --workers 1."
        ) from error
    return pickle.dumps(
        _SerialisedJob(scenario, sources, job.keep_tables, job.simulate, cache), _PROTOCOL
    )


def pack_inputs(inputs: Inputs) -> bytes:
    """Return a city as bytes."""
    return pickle.dumps(inputs, _PROTOCOL)


def pack_files(paths: Iterable[Path]) -> bytes:
    """Return as bytes those of the files and folders that exist."""
    found = {str(path): (path.name, contents_of(path)) for path in paths if path.exists()}
    return pickle.dumps(found, _PROTOCOL)


def serve(job: bytes, inputs: bytes, files: bytes | None) -> bytes:
    """Run a packed job. `files` is None where this process can read the sender's disk."""
    with held_warnings():
        installed()  # the sender has reported any faults already
    opened: _SerialisedJob = pickle.loads(job)
    try:
        reply = _answer(opened, pickle.loads(inputs), files)
    except MixnetError as error:
        reply = Reply(Failure(error))
    except SystemExit as error:
        reply = Reply(Failure(PluginError(f"A plugin ended the run with {describe(error)}")))
    if isinstance(reply.result, Failure):
        error_at = partial(_at_senders_paths, sent=opened, files=files)
        cause = reply.result.error
        failure = Failure(_portable_kind(cause)(error_at(str(cause))))
        reply = attrs.evolve(reply, result=failure, traceback=error_at(original_traceback(cause)))
    return pickle.dumps(reply, _PROTOCOL)


def unpack(answer: bytes) -> Reply:
    """Return the reply that `serve` gave."""
    reply: Reply = pickle.loads(answer)
    if isinstance(reply.result, Failure) and reply.traceback:
        reply.result.error.__cause__ = ElsewhereError(reply.traceback)
    return reply


def _answer(sent: _SerialisedJob, inputs: Inputs, files: bytes | None) -> Reply:
    scenario = _scenario(sent, shares_disk=files is None)
    job = Job(with_paths(scenario, _copies(files)), inputs, sent.keep_tables, sent.simulate)
    reply = attempt(job, sent.cache)
    if not isinstance(reply.result, Failure):
        summary = reply.result.summary if isinstance(reply.result, Run) else reply.result
        summary["scenario"] = scenario.as_tables()
    return reply


def _scenario(sent: _SerialisedJob, shares_disk: bool) -> Scenario:
    try:
        for name, (path, sources) in sent.plugin_files.items():
            if _loaded.get(name) != sources:
                here = path if shares_disk else _copy_of(path.name, sources)
                run_as_module(name, here, sources[path.name])
                _loaded[name] = sources
        return pickle.loads(sent.scenario)
    except Exception as error:
        raise PluginError(
            f"A worker cannot load a plugin: {type(error).__name__}: {error}. Install the same"
            " packages on every worker, or pass the plugin as one file with --plugin."
        ) from error


def _copies(files: bytes | None) -> dict[str, Path]:
    """Return where the copy of each of the sender's paths is. Each is written once."""
    if files is None:
        return {}
    folder, copies = Path(_scratch().name, hashlib.sha256(files).hexdigest()), {}
    for number, (original, (name, contents)) in enumerate(pickle.loads(files).items()):
        copies[original] = folder / str(number) / name
        if not copies[original].exists():
            write_copy(name, contents, folder / str(number))
    return copies


def _at_senders_paths(text: str, sent: _SerialisedJob, files: bytes | None) -> str:
    for original, copy in _copies(files).items():
        text = text.replace(str(copy), original)
    for name in sent.plugin_files.keys() & sys.modules.keys():
        here, there = Path(str(sys.modules[name].__file__)), sent.plugin_files[name][0]
        text = text.replace(str(here.parent), str(there.parent))
    return text


def _portable_kind(error: MixnetError) -> type[MixnetError]:
    """Return a class that the sender has too."""
    kinds = InputError, PluginError, CheckError, MixnetError
    return next(kind for kind in kinds if isinstance(error, kind))


def _copy_of(name: str, sources: Contents) -> Path:
    return write_copy(name, sources, Path(tempfile.mkdtemp(dir=_scratch().name)))


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """A folder that lasts as long as this process."""
    return tempfile.TemporaryDirectory(prefix="mixnet-")
