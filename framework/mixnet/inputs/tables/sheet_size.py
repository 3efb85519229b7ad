"""How large a workbook is, found without loading it.

The library that reads sheets makes room for every cell between the first and the last, so a small
file with one cell in its far corner would fill the memory.
"""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from mixnet.inputs import limits

_CHUNK_BYTES = 2**22
_LONGEST_TAG = 200
_LONGEST_CELL = 10_000  # bytes before a value within which its cell's address is looked for
_XLSX_WIDE = re.compile(rb' r="([A-Z]{2,3})\d')
_XLSX_CELL = re.compile(rb' r="([A-Z]{1,3})(\d{1,12})"')
_ODS_PART = re.compile(rb"<table:table(-row|-cell|)(\s[^>]*|/?)>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d{1,12})"')


def require_small_workbook(plain: Path, source: Path) -> None:
    """Raise InputError past the limits. The old xls format holds 17 million cells at most."""
    if not zipfile.is_zipfile(plain):
        return
    fix = "Save the table alone as CSV"
    with zipfile.ZipFile(plain) as book:
        size = sum(member.file_size for member in book.infolist())
        limits.require_at_most(size / 1e6, "max_sheet_mb", "MB when unpacked", source, fix)
        for name in book.namelist():
            is_xlsx = "worksheets/" in name and name.endswith(".xml")
            if is_xlsx or name == "content.xml":
                for rows, columns in (_xlsx_extent if is_xlsx else _ods_extent)(
                    _chunks(book, name)
                ):
                    limits.require_few_rows(rows - 1, source)
                    limits.require_at_most(rows * columns, "max_cells", "cells", source, fix)


def _chunks(book: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Yield the XML in pieces that end with a whole tag."""
    rest = b""
    with book.open(name) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            whole, mark, tail = (rest + chunk).rpartition(b">")
            rest = tail[-_LONGEST_TAG:]
            yield whole + mark


def _xlsx_extent(chunks: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    """Yield the rows and columns so far. Cells that hold only a format take no room."""
    rows = columns = counted = 0
    for chunk in chunks:
        counted += chunk.count(b"</row>")
        last_value = max(chunk.rfind(b"</v>"), chunk.rfind(b"</is>"), 0)
        near_the_end = _XLSX_CELL.findall(chunk, max(last_value - _LONGEST_CELL, 0), last_value)
        wide = (match[1] for match in _XLSX_WIDE.finditer(chunk) if _has_value(chunk, match.end()))
        letters = {*wide, *(letters for letters, _ in near_the_end[-1:])}
        rows = max([rows, *(int(number) for _, number in near_the_end[-1:])])
        columns = max([columns, *map(_column_number, letters)])
        yield rows or counted, columns


def _has_value(chunk: bytes, within_tag: int) -> bool:
    return chunk[chunk.find(b">", within_tag) - 1] != ord("/")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**at for at, letter in enumerate(reversed(letters)))


def _ods_extent(chunks: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    """One row or cell may stand for a million alike. Empty ones at the end take no room."""
    row = column = rows = columns = 0
    for chunk in chunks:
        for kind, attributes in _ODS_PART.findall(chunk):
            count = int(repeats[1]) if (repeats := _ODS_REPEATS.search(attributes)) else 1
            if kind == b"-cell":
                column += count
            else:  # a row, or the top of the next sheet
                row, column = row + count if kind else 0, 0
            if b"value-type" in attributes:
                rows, columns = max(rows, row), max(columns, column)
        yield rows, columns
