"""Tell the files that a plugin reads from those that it writes, among those that options name."""

import hashlib
import json
import logging
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from mixnet.results.folder import write_file

_log = logging.getLogger(__name__)

OUTPUTS_FILE = ".outputs"


class NamedFiles:
    """Digests of files and folders. One that changes while runs are made counts as an output.

    An output keeps the digest that it had at first, so that a log does not outdate its own runs.
    `folders` may hold what earlier commands have found.
    """

    def __init__(self, folders: Iterable[Path]) -> None:
        self._outputs: dict[str, str] = {}
        self._seen: dict[str, tuple[Path, str, object]] = {}
        for folder in sorted(folders):
            with suppress(OSError, ValueError, TypeError):
                self._outputs |= dict(json.loads((folder / OUTPUTS_FILE).read_bytes()))

    def digest(self, owner: str, path: Path) -> str:
        """Return what stands for the content of a path that the plugin `owner` names."""
        # The key is stored in the study's folder, which must give away no path.
        key = f"{owner}: {path.name} {hashlib.sha256(bytes(path)).hexdigest()}"
        if key not in self._seen:
            digest = self._outputs.get(key) or _digest(path)
            self._seen[key] = path, digest, _stamps(path)
        return self._seen[key][1]

    def save(self, folder: Path) -> None:
        """Look at the files again, and record in a study's folder which of them are outputs."""
        for key, (path, digest, stamps) in self._seen.items():
            if key not in self._outputs and _stamps(path) != stamps:
                self._outputs[key] = digest
                _log.warning(
                    "%s changed while the runs were made, so it is taken for a plugin's output, and"
                    " its content does not outdate them. If it is an input, delete %s.",
                    path,
                    folder / OUTPUTS_FILE,
                )
        if outputs := {key: self._outputs[key] for key in self._seen if key in self._outputs}:
            write_file(folder / OUTPUTS_FILE, json.dumps(outputs).encode(), overwrite=True)


def _files(path: Path) -> list[Path]:
    return [
        file for file in (sorted(path.rglob("*")) if path.is_dir() else [path]) if file.is_file()
    ]


def _digest(path: Path) -> str:
    digest = hashlib.sha256()
    for file in _files(path):
        digest.update(file.relative_to(path.parent).as_posix().encode())
        digest.update(hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()


def _stamps(path: Path) -> object:
    with suppress(OSError):  # a plugin may delete a file at this very moment
        return [(file, file.stat().st_mtime_ns, file.stat().st_size) for file in _files(path)]
    return None
