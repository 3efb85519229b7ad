"""Files as they come: plain, or packed with gzip, bzip2, xz, zstd or zip. Names do not count."""

import bz2
import gzip
import io
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

from mixnet.errors import InputError
from mixnet.inputs import limits


def _open_zstd(file: IO[bytes]) -> Any:
    import pyarrow as pa

    return pa.CompressedInputStream(file, "zstd")


_STREAMS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x28\xb5\x2f\xfd": _open_zstd,
    b"\x50\x2a\x4d\x18": _open_zstd,  # the parallel packer starts with a frame to skip
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError)
_CHUNK_BYTES = 2**20


@contextmanager
def open_unpacked(path: Path) -> Iterator[IO[bytes]]:
    """Open a file's content, up to the size limit. A zip of several files stays as it is."""
    with _open(path) as (stream, is_packed):
        if not is_packed:
            limits.require_small_file(path.stat().st_size, path)
        yield io.BufferedReader(_Limited(stream, path), _CHUNK_BYTES)


def read_unpacked(path: Path) -> bytes:
    """Return a file's content. What is packed is measured first, so a bomb takes no memory."""
    if is_packed(path):
        with open_unpacked(path) as stream:
            while stream.read(_CHUNK_BYTES):
                pass
    with open_unpacked(path) as stream:
        return stream.read()


def head(path: Path, size: int = 65_536) -> bytes:
    """Return the start of a file's content, by which its format is told. A folder has none."""
    if path.is_dir():
        return b""
    with _open(path) as (stream, _):
        return _Limited(stream, path).read(size)


def count_lines(path: Path) -> Iterator[int]:
    """Yield the number of lines so far, piece by piece, so that a limit can stop the reading."""
    feeds = returns = 0
    with open_unpacked(path) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            feeds += chunk.count(b"\n")
            returns += 0 if feeds else chunk.count(b"\r")
            yield max(feeds, returns)


def is_packed(path: Path) -> bool:
    """Return whether the content differs from the file's bytes."""
    with _open(path) as (_, packed):
        return packed


@contextmanager
def on_disk(path: Path) -> Iterator[Path]:
    """Yield a path at which the content lies unpacked: a folder for a zip of several files.

    Errors raised inside speak of `path`, and not of the temporary copy.
    """
    if path.is_dir() or not (is_packed(path) or is_archive(path)):
        yield path
        return
    # On Windows, a library may still hold the copy open when it is to be deleted.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch, path.stem)
        if is_archive(path):
            _extract(path, copy)
        else:
            with open_unpacked(path) as stream, copy.open("wb") as file:
                shutil.copyfileobj(stream, file, _CHUNK_BYTES)
        try:
            yield copy
        except InputError as error:
            raise InputError(str(error).replace(str(copy), str(path))) from None


def is_archive(path: Path) -> bool:
    """Return whether this is a zip of several files, other than a workbook."""
    if not head(path, 4).startswith(b"PK\x03\x04") or is_packed(path):
        return False
    with _readable(path), zipfile.ZipFile(path) as archive:
        return (
            "[Content_Types].xml" not in archive.namelist() and "mimetype" not in archive.namelist()
        )


@contextmanager
def _open(path: Path) -> Iterator[tuple[IO[bytes], bool]]:
    with ExitStack() as stack:
        with _readable(path):
            stream: IO[bytes]
            stream = file = stack.enter_context(path.open("rb"))
            magic = file.peek(6)
            if magic.startswith(b"PK\x03\x04"):
                archive = stack.enter_context(zipfile.ZipFile(path))
                members = _members(archive, path)
                stream = (
                    stack.enter_context(archive.open(members[0])) if len(members) == 1 else file
                )
            for start, unpack in _STREAMS.items():
                stream = stack.enter_context(unpack(file)) if magic.startswith(start) else stream
        yield stream, stream is not file


def _members(archive: zipfile.ZipFile, path: Path) -> list[zipfile.ZipInfo]:
    """Return a zip's files, without those that macOS adds. None unpacks past its stated size."""
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not PurePosixPath(member.filename).name.startswith(".")
    ]
    limits.require_small_file(sum(member.file_size for member in members), path)
    if any(member.flag_bits & 1 for member in members):
        raise InputError(f"{path} is locked with a password. Unpack it first.")
    return members


def _extract(path: Path, folder: Path) -> None:
    """Lay all files side by side, whatever folders the zip puts them in."""
    folder.mkdir()
    with _readable(path), zipfile.ZipFile(path) as archive:
        for member in _members(archive, path):
            target = folder / PurePosixPath(member.filename.replace("\\", "/")).name
            if target.exists():
                raise InputError(f"{path} holds {target.name} twice. Unpack it, and name one.")
            with archive.open(member) as stream, target.open("wb") as file:
                shutil.copyfileobj(stream, file, _CHUNK_BYTES)


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        yield
    except IsADirectoryError:
        raise InputError(f"{path} is a folder. Name a file in it.") from None
    except _DAMAGE as error:
        if reason := getattr(error, "strerror", None):
            raise InputError(f"{path} cannot be read: {reason}. Check the path.") from None
        raise InputError(f"{path} is damaged or cut short ({error}). Get it again.") from None


class _Limited(io.RawIOBase):
    def __init__(self, stream: IO[bytes], path: Path) -> None:
        self._stream, self._path, self._size = stream, path, 0
        self._line_start = 0

    def readable(self) -> bool:
        return True

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self.read(_CHUNK_BYTES), b""))

    def readinto(self, buffer: Any) -> int:
        with _readable(self._path):
            data = self._stream.read(len(buffer))
        if (line_end := data.rfind(b"\n") + 1 or data.rfind(b"\r") + 1) > 0:
            self._line_start = self._size + line_end
        self._size += len(data)
        line_mb, fix = (self._size - self._line_start) / 1e6, "Check that it is the right file"
        limits.require_at_most(line_mb, "max_line_mb", "MB in one line", self._path, fix)
        limits.require_small_file(self._size, self._path)
        buffer[: len(data)] = data
        return len(data)
