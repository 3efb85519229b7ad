"""The one place where bytes become text."""

import codecs
import logging
from pathlib import Path

from mixnet.errors import InputError
from mixnet.inputs.tables.packed import read_unpacked

_log = logging.getLogger(__name__)

# The mark of UTF-32 begins with that of UTF-16, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WESTERN = "cp1252"
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]


def read_text(path: Path) -> str:
    """Return a file's text, however it is encoded, with "\\n" at the end of its lines.

    A file that is not Unicode does not name its code page, so the guess is logged as a warning.
    """
    text = _decode(read_unpacked(path), path).lstrip("\ufeff")
    if "\0" in text:
        raise _not_text(path)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _decode(data: bytes, path: Path) -> str:
    marked = _marked_encoding(data)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError:
        if marked or b"\0" in data:
            raise _not_text(path) from None
    return _decode_code_page(data, path)


def _marked_encoding(data: bytes) -> str | None:
    """Go by the byte-order mark, or by the zeros that UTF-16 puts beside plain characters."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _decode_code_page(data: bytes, path: Path) -> str:
    page = _guess_code_page(data)
    try:
        text = data.decode(page)
    except UnicodeDecodeError:
        raise _not_text(path) from None
    _log.warning("%s was read as %s. If its names look wrong, save it as UTF-8.", path, page)
    return text


def _guess_code_page(data: bytes) -> str:
    """Prefer the Western page where it fits: a few accents cannot tell the Latin pages apart."""
    from charset_normalizer import from_bytes

    telling = b"\n".join([line for line in data.splitlines() if not line.isascii()][:1000])
    fitting = list(from_bytes(telling, cp_isolation=_CODE_PAGES))
    if not fitting or any(_WESTERN in match.could_be_from_charset for match in fitting):
        return _WESTERN
    return fitting[0].encoding


def _not_text(path: Path) -> InputError:
    return InputError(f"{path} is not plain text, or is damaged. Save it as text in UTF-8.")
