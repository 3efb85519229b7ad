"""XML of any size, one element at a time. Nothing outside the file is ever read."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from xml.parsers import expat

import attrs

from mixnet.errors import InputError
from mixnet.inputs.tables import packed
from mixnet.inputs.tables.text import start_of

_CHUNK_BYTES = 2**16
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_TAG = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")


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
    text = start_of(path).lstrip()
    match = _TAG.search(_COMMENT.sub("", text)) if text.startswith("<") else None
    return match[1] if match else None


def elements(path: Path, whole: Collection[str], bare: Collection[str]) -> Iterator[Element]:
    """Yield the elements tagged as in `whole` with their content, in the file's order.

    Those in `bare`, which may span the file, come as they open and have their attributes alone.
    """
    collector = _Collector(path, whole, bare)
    try:
        with packed.open_unpacked(path) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                collector.parser.Parse(chunk, False)
                yield from collector.take()
        collector.parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError):  # the last two: an encoding that it lacks
        parser = collector.parser
        raise InputError(
            f"{path}, line {parser.ErrorLineNumber}: the XML is faulty or cut short"
            f" ({expat.ErrorString(parser.ErrorCode)}). Mend that line, or export the file again."
            ' If the line looks right, save the file in UTF-8, with encoding="UTF-8" in line 1.'
        ) from None
    yield from collector.take()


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
