"""Exports appear whole or not at all, and equal content gives equal bytes."""

import io
import secrets
import zipfile
from pathlib import Path

from mixnet.errors import InputError
from mixnet.runs.folder import whole_folder

_UNIX = 3


def write_folder(files: dict[str, bytes], path: Path, overwrite: bool) -> None:
    """Write the files as a folder. `overwrite` replaces one that mixnet wrote."""
    with whole_folder(path, overwrite=overwrite) as folder:
        for name, content in files.items():
            (folder / name).write_bytes(content)


def write_file(content: bytes, path: Path, overwrite: bool) -> None:
    """Write a hidden file beside `path`, and rename it once it is complete."""
    staging = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Choose another name with --out.")
        if path.exists() and not overwrite:
            raise InputError(
                f"{path} exists. Replace it with --overwrite (overwrite=True in Python), or choose"
                " another name with --out."
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            staging.write_bytes(content)
            staging.replace(path)
        finally:
            staging.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} could not be written: {error}.") from error


def zipped(files: dict[str, bytes]) -> bytes:
    """Return an archive that bears no trace of the clock or the operating system."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = _UNIX, 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
