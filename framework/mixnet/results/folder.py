"""Folders that appear whole or not at all, and that never take the place of the user's data."""

import json
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mixnet.errors import InputError

MANIFEST = ".mixnet"
"""A JSON list of the files that mixnet wrote into a folder. It replaces no others."""

_FILE_BROWSER_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}
_ELSEWHERE = "Choose another folder with --out."


def require_free(path: str | os.PathLike[str], overwrite: bool) -> None:
    """Raise InputError unless `whole_folder` may write to `path`. Changes nothing."""
    target = _absolute(path)
    if Path.cwd().is_relative_to(target):
        raise InputError(
            f"{path} is the working directory or holds it, and is never replaced. {_ELSEWHERE}"
        )
    try:
        _require_writable(path, next(parent for parent in target.parents if parent.exists()))
        if target.exists():
            _require_replaceable(path, target, overwrite)
    except OSError as error:
        raise InputError(f"{path} cannot be used: {error.strerror}. {_ELSEWHERE}") from None


@contextmanager
def whole_folder(path: str | os.PathLike[str], *, overwrite: bool = False) -> Iterator[Path]:
    """Yield a hidden folder beside `path` to fill, and rename it to `path` once it is full."""
    require_free(path, overwrite)
    target = _absolute(path)
    staging = target.with_name(f".{target.name}.{secrets.token_hex(4)}.partial")
    try:
        staging.mkdir(parents=True)
        yield staging
        write_manifest(staging, _files_in(staging))
        require_free(path, overwrite)  # something may have appeared there in the meantime
        _move(staging, target)
    except OSError as error:
        raise InputError(f"{path} could not be written: {error}.") from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def is_ours(file: Path) -> bool:
    """Say whether a manifest lists this file."""
    file = _absolute(file.parent) / file.name
    return any(file == each.parent / name for each in _manifests(file) for name in _listed(each))


def write_file(file: Path, content: bytes, *, overwrite: bool) -> None:
    """Write a file, whole or not at all."""
    if file.is_dir():
        raise InputError(f"{file} is a folder. Name a file with --out.")
    if file.exists() and not overwrite:
        raise InputError(
            f"{file} exists. Replace it with --overwrite (overwrite=True in Python), or choose"
            " another place with --out."
        )
    partial = file.with_name(f".{file.name}.{secrets.token_hex(4)}.partial")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            partial.replace(file)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{file} could not be written: {error.strerror}.") from error


def add_file(file: Path, content: bytes, *, overwrite: bool) -> None:
    """Add a file to a finished folder and its manifest. It may replace one that mixnet wrote."""
    write_file(file, content, overwrite=overwrite or is_ours(file))
    file = _absolute(file.parent) / file.name
    for manifest in _manifests(file):
        names = _listed(manifest)
        if any((manifest.parent / name).parent == file.parent for name in names):
            write_manifest(manifest.parent, {*names, file.relative_to(manifest.parent).as_posix()})


def write_manifest(folder: Path, names: Iterable[str]) -> None:
    """Record which files of a folder mixnet wrote."""
    write_file(folder / MANIFEST, f"{json.dumps(sorted(names))}\n".encode(), overwrite=True)


def _manifests(file: Path) -> list[Path]:
    """Return the manifests that could list a file: a comparison's covers its runs too."""
    return [folder / MANIFEST for folder in file.parents[:3] if (folder / MANIFEST).is_file()]


def _absolute(path: str | os.PathLike[str]) -> Path:
    return Path(path).expanduser().resolve()


def _require_writable(path: object, parent: Path) -> None:
    if not parent.is_dir():
        raise InputError(f"{path} cannot be made, because {parent} is a file. {_ELSEWHERE}")
    if not os.access(parent, os.W_OK | os.X_OK):
        raise InputError(f"{path} cannot be made: {parent} is not writable. {_ELSEWHERE}")


def _require_replaceable(path: object, target: Path, overwrite: bool) -> None:
    if not target.is_dir():
        raise InputError(f"{path} is a file, which even --overwrite never replaces. {_ELSEWHERE}")
    if os.path.ismount(target):
        raise InputError(f"{path} is a mount point. Choose a folder inside it with --out.")
    if foreign := _foreign_files(target):
        more = f" and {len(foreign) - 1} more" if len(foreign) > 1 else ""
        raise InputError(
            f"{path} holds files that mixnet did not write ({foreign[0]}{more}), so even"
            " --overwrite does not replace it. Move them, or choose another folder with --out."
        )
    if not overwrite and any(target.rglob(MANIFEST)):
        raise InputError(
            f"{path} holds an earlier result. Replace it with --overwrite (overwrite=True in"
            " Python), or choose another folder with --out."
        )


def _files_in(folder: Path) -> list[str]:
    files = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return sorted(path.relative_to(folder).as_posix() for path in files)


def _foreign_files(folder: Path) -> list[str]:
    """Return the files that no manifest lists. A folder of runs needs a manifest of its own."""
    manifests = list(folder.rglob(MANIFEST)) if (folder / MANIFEST).is_file() else []
    ours = {*manifests, *(each.parent / name for each in manifests for name in _listed(each))}
    return [
        name
        for name in _files_in(folder)
        if folder / name not in ours and Path(name).name not in _FILE_BROWSER_LITTER
    ]


def _listed(manifest: Path) -> list[str]:
    try:
        return [str(name) for name in json.loads(manifest.read_bytes())]
    except (ValueError, TypeError):
        return []


def _move(staging: Path, target: Path) -> None:
    """Set an earlier folder aside, and delete it only when the new one has taken its place."""
    earlier = staging.with_suffix(".earlier")
    try:
        if target.exists():
            target.rename(earlier)
        staging.rename(target)
    finally:
        if not staging.exists():
            shutil.rmtree(earlier, ignore_errors=True)
        elif earlier.exists():
            earlier.rename(target)
