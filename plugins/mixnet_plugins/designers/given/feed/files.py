"""The tables of a GTFS feed, from a zip file or a folder."""

import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array

if TYPE_CHECKING:
    import pandas as pd

MAX_UNPACKED_BYTES = 2**30
_OPTIONAL_FILES = ("shapes.txt", "frequencies.txt", "calendar.txt", "calendar_dates.txt")
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)


@attrs.frozen
class FeedTable:
    """One file's cells as text, indexed by line."""

    path: Path
    rows: "pd.DataFrame"

    def require(self, holds: "Array | pd.Series[bool]", column: str, problem: str) -> None:
        """Refuse the first row for which `holds` is False."""
        if len(wrong := self.rows[column][~holds]):
            raise mixnet.InputError(
                f"{self.path}, line {wrong.index[0]}, column '{column}':"
                f" {wrong.iloc[0][:60]!r} {problem}"
            )

    def numbers(self, column: str, most: float = 2**53) -> Array:
        """Return a column as numbers between `-most` and `most`."""
        import pandas as pd

        values = np.asarray(pd.to_numeric(self.rows[column], errors="coerce"), float)
        self.require(np.abs(values) <= most, column, "is not a number in range. Correct it.")
        return values

    def degrees(self, prefix: str) -> Array:
        """Return a row of longitude and latitude for each row."""
        return np.c_[self.numbers(f"{prefix}_lon", 180), self.numbers(f"{prefix}_lat", 90)]

    def where(self, column: str, values: "pd.Series[str]") -> "FeedTable":
        """Return the rows that have one of `values`."""
        return FeedTable(self.path, self.rows[self.rows[column].isin(values.unique())])


def is_feed(path: Path) -> bool:
    """Return whether `path` is a zip file, or a folder with the tables of a feed."""
    if path.is_dir():
        return any((path / name).is_file() for name in ("routes.txt", "stop_times.txt"))
    with path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")


def read_feed_table(
    feed: Path, name: str, needed: list[str], optional: tuple[str, ...] = ()
) -> FeedTable:
    """Read these columns. Optional ones come empty if absent, as do the optional files."""
    import pandas as pd

    path, columns = feed / name, [*needed, *optional]
    if feed.is_dir():
        rows = mixnet.read_table(path, columns) if path.is_file() else None
    else:
        rows = _read_packed(feed, name, columns)
    if rows is None and name in _OPTIONAL_FILES:
        rows = pd.DataFrame(columns=columns, dtype="str")
    if rows is None:
        raise mixnet.InputError(f"{feed} has no {name}. Set designer.path to a whole GTFS feed.")
    if lacking := [column for column in needed if column not in rows]:
        raise mixnet.InputError(f"{path} has no column '{lacking[0]}'. GTFS requires it.")
    return FeedTable(path, rows.reindex(columns=columns, fill_value=""))


def _read_packed(feed: Path, name: str, columns: list[str]) -> "pd.DataFrame | None":
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, name)
        try:
            is_there = _unpack(feed, copy)
        except _UNREADABLE as error:
            raise mixnet.InputError(
                f"{feed} cannot be unpacked ({error}). Fetch it again, or unpack it yourself and"
                " name the folder."
            ) from None
        try:
            return mixnet.read_table(copy, columns) if is_there else None
        except mixnet.InputError as error:
            raise mixnet.InputError(str(error).replace(folder, str(feed))) from None


def _unpack(feed: Path, copy: Path) -> bool:
    """Some feeds are zipped with their folder. zipfile yields no more than the declared size."""
    with zipfile.ZipFile(feed) as archive:
        found = [
            member
            for member in archive.infolist()
            if PurePosixPath(member.filename).name == copy.name
        ]
        if len(found) > 1:
            raise mixnet.InputError(f"{feed} has {copy.name} twice. Unpack it and name one feed.")
        if not found:
            return False
        if found[0].file_size > MAX_UNPACKED_BYTES:
            raise mixnet.InputError(
                f"{feed / copy.name} unpacks to more than {MAX_UNPACKED_BYTES:,} bytes. Cut the"
                " feed down to the city, or unpack it yourself and name the folder."
            )
        with archive.open(found[0]) as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
    return True
