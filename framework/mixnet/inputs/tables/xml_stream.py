"""XML of any size and encoding, one element at a time. Nothing outside the file is ever read."""

import codecs
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from xml.parsers import expat

import attrs

from mixnet.errors import InputError
from mixnet.inputs.tables import packed

_CHUNK_BYTES = 2**16
_STARTS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_TAG = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")
_STRAY_BYTES = "mixnet-windows-1252"


@attrs.define
class Element:
    """An element with all that it holds. Tags come without the prefix of their namespace."""

    tag: str
    attributes: dict[str, str]
    line: int
    parent_tag: str
    text: str = ""
    children: list["Element"] = attrs.Factory(list)

    def get(self, name: str) -> str:
        """Return an attribute without the spaces around it. One that is missing is empty."""
        return self.attributes.get(name, "").strip()

    def all(self, *tags: str) -> list["Element"]:
        """Return the children that have one of these tags."""
        return [child for child in self.children if child.tag in tags]


def root_tag(path: Path) -> str | None:
    """Return the outermost tag, judged by the file's start, or None if it is not XML."""
    start = packed.head(path)
    text = start.decode(_encoding(start), "replace").lstrip()
    match = _TAG.search(_COMMENT.sub("", text)) if text.startswith("<") else None
    return match[1] if match else None


def elements(path: Path, whole: Collection[str], bare: Collection[str] = ()) -> Iterator[Element]:
    """Yield the elements tagged as in `whole` with their content, in the file's order.

    Those in `bare`, which may span the file, come as they open and have their attributes alone.
    """
    collector = _Collector(path, whole, bare)
    try:
        for text in _texts(path):
            collector.parser.Parse(text, False)
            yield from collector.take()
        collector.parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(
            f"{path}, line {error.lineno}: the XML is faulty or cut short"
            f" ({expat.ErrorString(error.code)}). Mend that line, or export the file again."
        ) from None
    yield from collector.take()


def _encoding(start: bytes) -> str:
    """The first bytes outrank the declaration, which editors leave as it was when they save."""
    for mark, encoding in _STARTS.items():
        if start.startswith(mark):
            return encoding
    declared = match[1].decode() if (match := _DECLARED.match(start)) else "utf-8"
    try:
        return declared if "<?xml".encode(declared) == b"<?xml" else "utf-8"
    except (LookupError, UnicodeError):
        return "utf-8"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Bytes that the encoding lacks come from an editor that saved in its own code page."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_windows_text)


def _texts(path: Path) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(_encoding(packed.head(path)))(_STRAY_BYTES)
    with packed.open_unpacked(path) as stream:
        text = decoder.decode(stream.read(_CHUNK_BYTES))
        # XML allows nothing before its declaration. Blank lines move behind it and still count.
        blank = text[: len(text) - len(text.lstrip())]
        yield text.lstrip().replace(">", ">" + blank, 1)
        while chunk := stream.read(_CHUNK_BYTES):
            yield decoder.decode(chunk)


class _Collector:
    """Expat fetches nothing by itself, so a DOCTYPE that names a DTD is harmless."""

    def __init__(self, path: Path, whole: Collection[str], bare: Collection[str]) -> None:
        self._path, self._whole, self._bare = path, whole, bare
        self._tags = [""]
        self._open: list[Element] = []
        self._done: list[Element] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.EntityDeclHandler = self._refuse_entity
        self.parser.SkippedEntityHandler = self._refuse_entity

    def take(self) -> list[Element]:
        done, self._done = self._done, []
        return done

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        element = Element(tag, attributes, self.parser.CurrentLineNumber, self._tags[-1])
        self._tags.append(tag)
        if self._open:
            self._open[-1].children.append(element)
        if self._open or tag in self._whole:
            self._open.append(element)
        elif tag in self._bare:
            self._done.append(element)

    def _end(self, _name: str) -> None:
        self._tags.pop()
        if self._open:
            element = self._open.pop()
            if not self._open:
                self._done.append(element)

    def _text(self, text: str) -> None:
        if self._open:
            self._open[-1].text += text

    def _refuse_entity(self, name: str, *_details: object) -> None:
        raise InputError(
            f"{self._path}, line {self.parser.CurrentLineNumber}: XML entities such as '{name}'"
            " are not read, since they can fetch files or fill the memory. Write their text out."
        )
