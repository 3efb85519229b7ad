"""A folder of checksummed arrays that processes share, bounded in size."""

import hashlib
import io
import logging
import math
import os
import re
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

import attrs
import numpy as np
from platformdirs import user_cache_path

from mixnet.errors import InputError
from mixnet.model.arrays import Array

_log = logging.getLogger(__name__)

Arrays: TypeAlias = dict[str, Array]

_OWN_FILE = re.compile(r"mixnet-[0-9a-f]{64}\.(entry|lock|[0-9a-f]{32}\.partial)")
_CHECKSUM_BYTES = 32
_ABANDONED_AFTER_S = 86_400
_warned_of: set[Path] = set()


@attrs.frozen
class Store:
    """Each entry is one file: a SHA-256 of its key and content, then the arrays as `.npz`."""

    folder: Path
    max_bytes: float

    @staticmethod
    def from_environment() -> "Store":
        """Return the store that MIXNET_CACHE_DIR and MIXNET_CACHE_MAX_GB describe."""
        folder = os.environ.get("MIXNET_CACHE_DIR") or user_cache_path("mixnet", appauthor=False)
        return Store(Path(folder).expanduser().absolute(), 1e9 * _max_gb())

    def load(self, key: str) -> Arrays | None:
        """Return an entry, or None if it is missing or damaged."""
        path = self._path(key, "entry")
        try:
            with path.open("rb") as file:
                checksum, content = file.read(_CHECKSUM_BYTES), file.read()
        except OSError:
            return None
        if checksum != _checksum(key, content):
            return None
        with suppress(OSError):
            os.utime(path)
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            return dict(arrays)

    def save(self, key: str, arrays: Arrays) -> None:
        """Write an entry, whole or not at all, and drop the least recently used to make room."""
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)  # type: ignore[arg-type]
        content = buffer.getvalue()
        if _CHECKSUM_BYTES + len(content) > self.max_bytes:
            _warn_once(self.folder, "a result is larger than MIXNET_CACHE_MAX_GB")
            return
        partial = self._path(key, f"{uuid.uuid4().hex}.partial")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(_checksum(key, content) + content)
            partial.replace(self._path(key, "entry"))
            self._evict()
        except OSError as error:
            _warn_once(self.folder, error.strerror or str(error))
            with suppress(OSError):
                partial.unlink()

    @contextmanager
    def turn(self, key: str) -> Iterator[None]:
        """Hold the lock of an entry, or else wait until its holder has finished or died.

        Those who waited go on together: a result that cannot be kept must not make them queue.
        """
        from filelock import FileLock, Timeout  # late, since a run may have no cache

        with ExitStack() as held:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                lock = FileLock(self._path(key, "lock"))
                try:
                    held.enter_context(lock.acquire(blocking=False))
                except Timeout:
                    lock.acquire()
                    lock.release()
            except OSError as error:
                _warn_once(self.folder, error.strerror or str(error))
            except NotImplementedError:
                _log.debug("%s has no file locks, so work may be done twice.", self.folder)
            yield

    def _path(self, key: str, suffix: str) -> Path:
        return self.folder / f"mixnet-{key}.{suffix}"

    def _evict(self) -> None:
        files = []
        for path in self.folder.iterdir():
            if _OWN_FILE.fullmatch(path.name):
                with suppress(FileNotFoundError):
                    status = path.stat()
                    files.append((status.st_mtime, status.st_size, path))
        total_bytes = 0
        for used_s, size, path in sorted(files, reverse=True):
            if path.suffix == ".entry":
                total_bytes += size
                goes = total_bytes > self.max_bytes
            else:
                goes = time.time() - used_s > _ABANDONED_AFTER_S
            if goes:
                with suppress(OSError):
                    path.unlink()


def _checksum(key: str, content: bytes) -> bytes:
    digest = hashlib.sha256(key.encode())
    digest.update(content)
    return digest.digest()


def _max_gb() -> float:
    text = os.environ.get("MIXNET_CACHE_MAX_GB") or "2"
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise InputError(
        f"MIXNET_CACHE_MAX_GB is '{text}'. Set it to a number of gigabytes, as in 0.5."
    )


def _warn_once(folder: Path, reason: str) -> None:
    if folder not in _warned_of:
        _warned_of.add(folder)
        _log.warning(
            "Cannot write to the cache in %s: %s. The run goes on. MIXNET_CACHE_DIR moves the"
            " cache, and --no-cache skips it.",
            folder,
            reason,
        )
