"""What an XML file must pass before a library reads it."""

import codecs
import re
from pathlib import Path
from xml.parsers import expat

from epirepro.errors import InputError
from epirepro.paper.yaml_reader import Source
from epirepro.text.decoding import read_text

#: The largest curated epidemic model has 0.3 MB, most of it annotations.
XML_BYTES = 10_000_000
#: libSBML recurses once a level, and once for each term of a sum. Curated models stay below a third of these.
XML_DEPTH = 200
XML_TERMS = 2_000

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"BZh")
#: What is written for people or for drawing programs. No equation depends on it.
_PRESENTATION = re.compile(r"\S*sbml\S* notes|\S*/(layout|render)/\S* \w+|\S*/bcb/sbml/\S* \w+")


def is_xml(path: Path) -> bool:
    """Whether the file is XML, by its name or, since a download may have any name, by how it starts."""
    if path.suffix.lower() in (".xml", ".sbml", ".sedml", ".omex"):
        return True
    start = _start(path).removeprefix(codecs.BOM_UTF8).replace(b"\0", b"").lstrip(b"\xff\xfe \t\r\n")
    return start.startswith((b"<?xml", b"<sbml", b"<!--"))


def read_xml(path: Path, root: str, kind: str) -> Source:
    """The text of a well-formed file with this root element, with notes and layouts blanked and every line in place.

    A document type is refused, so no entity is ever defined, expanded or fetched.
    """
    if _start(path).startswith(_ARCHIVES):
        raise InputError(f"{path}: this is an archive; unpack it, and name the {kind} file in it")
    text = read_text(path, XML_BYTES)
    if declared := _DECLARATION.match(text):
        if encoding := re.search(r"encoding\s*=\s*[\"'](?!utf|us-ascii|iso-8859-1\b)([\w-]+)", declared[0], re.I):
            text = read_text(path, XML_BYTES, encoding[1])
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    source = Source(str(path), text)
    return Source(source.name, _Screen(source, root, kind).passed())


def _start(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(256)
    except OSError:  # reading the whole file says why
        return b""


class _Screen:
    def __init__(self, source: Source, root: str, kind: str) -> None:
        self._source, self._root, self._kind = source, root, kind
        self._bytes = source.text.encode()
        self._parser = expat.ParserCreate("utf-8", " ")
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parser.DefaultHandler = self._end_blank
        self._names: list[str] = []
        self._children: list[int] = []
        self._blank_depth = 0
        self._cuts: list[int] = []  # where the blanked stretches start and end, in turn

    def passed(self) -> str:
        try:
            self._parser.Parse(self._bytes, True)
        except expat.ExpatError as error:
            cause = f"not {self._kind}: the file is not well-formed XML ({expat.ErrorString(error.code)})"
            raise InputError(self._source.message(error.lineno, cause)) from None
        pieces = [self._bytes[start:end] for start, end in zip([0, *self._cuts], [*self._cuts, None], strict=True)]
        return b"".join(b"\n" * piece.count(b"\n") if k % 2 else piece for k, piece in enumerate(pieces)).decode()

    def _doctype(self, name: str, *_: object) -> None:
        if name.lower() == "html":
            raise self._error(f"not {self._kind} but a web page; download the model's own file")
        raise self._error(f"<!DOCTYPE> is refused: {self._kind} has none, and its entities could name other files")

    def _open(self, name: str, _: object) -> None:
        self._end_blank()
        tag = name.rpartition(" ")[2]
        if not self._names and tag != self._root:
            raise self._error(f"not {self._kind}: the file holds <{tag}>, and not <{self._root}>")
        if len(self._names) >= XML_DEPTH:
            raise self._error(f"<{tag}> is nested deeper than the limit of {XML_DEPTH} levels")
        if self._names and "MathML" in self._names[-1]:
            self._children[-1] += 1
            if sum(self._children) > XML_TERMS:
                raise self._error(f"a formula has more than the limit of {XML_TERMS:,} terms")
        self._names.append(name)
        self._children.append(0)
        if not self._blank_depth and _PRESENTATION.fullmatch(name):
            self._blank_depth = len(self._names)
            self._cuts.append(self._parser.CurrentByteIndex)

    def _close(self, _: str) -> None:
        self._end_blank()
        if len(self._names) == self._blank_depth:
            self._blank_depth = 0
        self._names.pop()
        self._children.pop()

    def _end_blank(self, *_: object) -> None:
        """A blanked element ends where the next thing starts."""
        if len(self._cuts) % 2 and not self._blank_depth:
            self._cuts.append(self._parser.CurrentByteIndex)

    def _error(self, cause: str) -> InputError:
        return InputError(self._source.message(self._parser.CurrentLineNumber, cause))
