"""Exports appear whole or not at all, and equal content gives equal bytes."""

import io
import zipfile
from pathlib import Path

from mixnet.results.folder import whole_folder

_UNIX = 3
_PLAIN_FILE = 0o100644 << 16  # a regular file that all may read, in the bits that zip uses


def write_folder(files: dict[str, bytes], path: Path, overwrite: bool) -> None:
    """Write the files as a folder. `overwrite` replaces one that mixnet wrote."""
    with whole_folder(path, overwrite=overwrite) as folder:
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)


def zipped(files: dict[str, bytes]) -> bytes:
    """Return an archive that bears no trace of the clock or the operating system."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = _UNIX, _PLAIN_FILE
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
