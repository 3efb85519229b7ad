"""The one place where bytes become text. XML is left to its parser."""

import json
import logging
import re
from pathlib import Path

from mixnet.errors import InputError
from mixnet.inputs.tables.packed import head, read_unpacked

_log = logging.getLogger(__name__)

_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
# Bytes that are letters in Windows-1250, but symbols within a word in Windows-1252: "Wroc³aw".
_POLISH = re.compile("[ĄąŁłŻ][A-Za-zóę]|[a-z][żź]".encode("cp1250"))


def read_text(path: Path) -> str:
    """Return a file's text, however it is encoded, with "\\n" at the end of its lines."""
    return _with_plain_line_ends(decode(read_unpacked(path), path))


def start_of(path: Path) -> str:
    """Return the ASCII among a file's first characters, by which its format is told."""
    start = head(path)
    text = start.decode(json.detect_encoding(start), "ignore")
    return _with_plain_line_ends(text.encode("ascii", "ignore").decode())


def decode(data: bytes, path: Path) -> str:
    """Return Unicode as it is. Other text does not name its code page, so that is a guess."""
    encoding: str = json.detect_encoding(data)  # tells UTF-8, UTF-16 and UTF-32 apart, in any text
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding == "utf-8" and b"\0" not in data:
            encoding = _code_page(data)
            _log.warning(
                "%s was read as %s. If its names look wrong, save it as UTF-8.", path, encoding
            )
        text = data.decode(encoding, "replace").replace("\ufffd", "\0")  # to be refused below
    if (at := text.find("\0")) >= 0:
        line = text.count("\n", 0, at) + 1
        raise InputError(f"{path}, line {line}: this is not plain text. Save it as text in UTF-8.")
    return text.lstrip("\ufeff")


def _code_page(data: bytes) -> str:
    """The library rates "São" and "Săo" alike, so the usual page wins wherever it fits."""
    from charset_normalizer import from_bytes

    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:1000])
    fits = from_bytes(sample, cp_isolation=_CODE_PAGES)
    pages = [page for fit in fits for page in fit.could_be_from_charset]
    usual = "cp1250" if _POLISH.search(sample) else "cp1252"
    return usual if not pages or usual in pages or "cp1252" in pages else pages[0]


def _with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
