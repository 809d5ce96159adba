"""Parses XML with expat, within the configured limits. External entities are never opened."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias
from xml.parsers import expat

from plantledger.errors import ForbiddenError, ParseError, Place, TooDeepError, TooLargeError
from plantledger.readers.document import Document
from plantledger.settings import Settings

_REFERENCE = re.compile(r"&([^#;&\s]+);")
_CHUNK = 64 << 10


@dataclass(slots=True)
class StartTag:
    name: str
    attributes: dict[str, str]
    line: int
    column: int


@dataclass(slots=True)
class EndTag:
    name: str
    line: int
    column: int


Event: TypeAlias = StartTag | EndTag | str


def events(document: Document, settings: Settings) -> Iterator[Event]:
    """Tags and text in order, with entities expanded. Names keep their prefixes."""
    return _Parser(document, settings).events()


def is_well_formed(document: Document) -> bool:
    """A quick check with no Python callbacks, for documents that declare no entities."""
    try:
        with document.path.open("rb") as stream:
            expat.ParserCreate("utf-8").ParseFile(stream)
    except expat.ExpatError:
        return False
    return True


class _Parser:
    def __init__(self, document: Document, settings: Settings) -> None:
        self.document = document
        self.settings = settings
        self.found: list[Event] = []
        self.depth = 0
        self.entities: dict[str, str] = {}
        # expat wants the declaration first, and editors put blank lines before it.
        head = document.head()
        self.padding = head[: len(head) - len(head.lstrip())]
        self.skipped_lines = len((self.padding + b".").splitlines()) - 1
        self.expat = expat.ParserCreate("utf-8")
        self.expat.buffer_text = True
        self.expat.StartElementHandler = self._start
        self.expat.EndElementHandler = self._end
        self.expat.CharacterDataHandler = self.found.append
        self.expat.EntityDeclHandler = self._declare
        self.expat.EndDoctypeDeclHandler = self._check_expansion
        self.expat.ExternalEntityRefHandler = self._refuse_external
        self.expat.SkippedEntityHandler = self._refuse_undeclared

    def events(self) -> Iterator[Event]:
        with self.document.path.open("rb") as stream:
            stream.seek(len(self.padding))
            while chunk := stream.read(_CHUNK):
                yield from self._feed(chunk)
        yield from self._feed(b"")

    def _feed(self, chunk: bytes) -> list[Event]:
        self.found.clear()
        try:
            self.expat.Parse(chunk, not chunk)
        except expat.ExpatError as error:
            place = self.document.place(error.lineno + self.skipped_lines, error.offset + 1)
            cause = expat.ErrorString(error.code)
            if "amplification" in cause:
                raise self._too_large(place) from None
            if self.depth and not chunk:
                cause = "the file ends before its elements do"
            raise ParseError(f"not well-formed XML: {cause}", place) from None
        return self.found

    def _position(self) -> tuple[int, int]:
        return self.expat.CurrentLineNumber + self.skipped_lines, self.expat.CurrentColumnNumber + 1

    def _place(self) -> Place:
        return self.document.place(*self._position())

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > self.settings.max_depth:
            message = f"elements are nested over {self.settings.max_depth} deep"
            raise TooDeepError(message, "max_depth", self._place())
        self.found.append(StartTag(name, attributes, *self._position()))

    def _end(self, name: str) -> None:
        self.depth -= 1
        self.found.append(EndTag(name, *self._position()))

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        if value is not None and not is_parameter:
            self.entities.setdefault(name, value)

    def _check_expansion(self) -> None:
        """Check the size that the entities would expand to, before any is expanded."""
        limit = self.settings.max_entity_expansion
        sizes = dict.fromkeys(self.entities, 0)
        for _ in range(self.settings.max_depth + 1):
            before, sizes = (
                sizes,
                {
                    name: len(value)
                    + sum(sizes.get(inner, 0) for inner in _REFERENCE.findall(value))
                    for name, value in self.entities.items()
                },
            )
            if max(sizes.values(), default=0) > limit:
                raise self._too_large(self._place())
            if sizes == before:
                break
        else:
            raise TooDeepError("entities are nested too deeply", "max_depth", self._place())
        used = (name for b in self.document.blocks() for name in _REFERENCE.findall(b.decode()))
        if sum(sizes.get(name, 0) for name in used) > limit:
            raise self._too_large(self._place())

    def _too_large(self, place: Place) -> TooLargeError:
        return TooLargeError("the XML entities expand too far", "max_entity_expansion", place)

    def _refuse_external(
        self, _: str | None, __: str | None, system: str | None, *___: object
    ) -> int:
        message = f"the XML entity at {system!r} is outside the file, and is not read"
        raise ForbiddenError(message, self._place(), "put its text into the file")

    def _refuse_undeclared(self, name: str, _: bool) -> None:
        raise ParseError(f"the file does not declare the XML entity &{name};", self._place())
