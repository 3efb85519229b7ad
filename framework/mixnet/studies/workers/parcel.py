"""A job as bytes, and how another process turns them into a reply."""

import hashlib
import importlib.util
import pickle
import sys
import tempfile
from functools import cache
from pathlib import Path

import attrs
import cloudpickle

from mixnet.config.plugin_files import MODULE_PREFIX
from mixnet.config.registry import installed
from mixnet.config.scenario import DEFAULT_PLUGINS, Scenario
from mixnet.errors import CheckError, InputError, MixnetError, PluginError
from mixnet.inputs.read import Inputs
from mixnet.interfaces.plugin import describe
from mixnet.results.run import Run
from mixnet.studies.workers.files import contents_of, with_paths, write_copy
from mixnet.studies.workers.job import Failure, Job, Reply, attempt, held_warnings

_PROTOCOL = 5  # keeps arrays read-only, which is how the kernels were compiled for them

_loaded: dict[str, bytes] = {}
"""The source of each plugin file that this process has loaded for a parcel."""


@attrs.frozen
class _Parcel:
    """The scenario stays pickled until the plugin files, by module name, are loaded."""

    scenario: bytes
    plugin_files: dict[str, tuple[Path, bytes]]
    keep_tables: bool
    simulate: bool
    cache: bool


def pack(job: Job, cache: bool) -> bytes:
    """Return all of a job but its inputs and files. Raises PluginError if it cannot travel."""
    names = {
        base.__module__
        for kind in DEFAULT_PLUGINS
        for base in type(getattr(job.scenario, kind)).__mro__
        if base.__module__.startswith(MODULE_PREFIX)
    }
    try:
        paths = {name: Path(str(sys.modules[name].__file__)) for name in sorted(names)}
        sources = {name: (path, path.read_bytes()) for name, path in paths.items()}
        scenario = cloudpickle.dumps(job.scenario, _PROTOCOL)
    except Exception as error:
        raise PluginError(
            f"A plugin cannot be sent to another process: {error}. Make locks, connections and"
            " the like inside its method, or run in this process with --workers 1."
        ) from error
    return pickle.dumps(_Parcel(scenario, sources, job.keep_tables, job.simulate, cache), _PROTOCOL)


def pack_inputs(inputs: Inputs) -> bytes:
    """Return a city as bytes."""
    return pickle.dumps(inputs, _PROTOCOL)


def pack_files(paths: tuple[Path, ...]) -> bytes:
    """Return files and folders as bytes."""
    return pickle.dumps({str(path): (path.name, contents_of(path)) for path in paths}, _PROTOCOL)


def serve(parcel: bytes, inputs: bytes, files: bytes | None) -> bytes:
    """Run a packed job. `files` is None where this process can read the sender's disk."""
    with held_warnings():
        installed()  # the sender has reported any faults already
    opened: _Parcel = pickle.loads(parcel)
    try:
        reply = _answer(opened, pickle.loads(inputs), files)
    except MixnetError as error:
        reply = Reply(Failure(error))
    except SystemExit as error:
        reply = Reply(Failure(PluginError(f"A plugin ended the run with {describe(error)}")))
    if isinstance(reply.result, Failure):
        reply = attrs.evolve(reply, result=_portable(reply.result.error, opened, files))
    return pickle.dumps(reply, _PROTOCOL)


def unpack(reply: bytes) -> Reply:
    """Return the reply that `serve` gave."""
    return pickle.loads(reply)


def _answer(parcel: _Parcel, inputs: Inputs, files: bytes | None) -> Reply:
    scenario = _scenario(parcel, shares_disk=files is None)
    job = Job(with_paths(scenario, _copies(files)), inputs, parcel.keep_tables, parcel.simulate)
    reply = attempt(job, parcel.cache)
    if not isinstance(reply.result, Failure):
        summary = reply.result.summary if isinstance(reply.result, Run) else reply.result
        summary["scenario"] = scenario.as_tables()
    return reply


def _scenario(parcel: _Parcel, shares_disk: bool) -> Scenario:
    try:
        for name, (path, source) in parcel.plugin_files.items():
            if _loaded.get(name) != source:
                _load(name, path if shares_disk else _copy_of(path.name, source), source)
        return pickle.loads(parcel.scenario)
    except Exception as error:
        raise PluginError(
            f"A worker cannot load a plugin: {type(error).__name__}: {error}. Install the same"
            " packages on every worker, or pass the plugin as one file with --plugin."
        ) from error


def _load(name: str, path: Path, source: bytes) -> None:
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    exec(compile(source, path, "exec"), vars(module))
    _loaded[name] = source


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


def _portable(error: MixnetError, parcel: _Parcel, files: bytes | None) -> Failure:
    """Return an error of a class that the sender has, which speaks of the sender's paths."""
    text = str(error)
    for original, copy in _copies(files).items():
        text = text.replace(str(copy), original)
    for name in parcel.plugin_files.keys() & sys.modules.keys():
        text = text.replace(str(sys.modules[name].__file__), str(parcel.plugin_files[name][0]))
    kinds = InputError, PluginError, CheckError, MixnetError
    return Failure(next(kind for kind in kinds if isinstance(error, kind))(text))


def _copy_of(name: str, source: bytes) -> Path:
    return write_copy(name, {name: source}, Path(tempfile.mkdtemp(dir=_scratch().name)))


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """A folder that lasts as long as this process."""
    return tempfile.TemporaryDirectory(prefix="mixnet-")
