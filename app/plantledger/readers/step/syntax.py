"""The exchange structure of ISO 10303-21, read an instance at a time."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from plantledger.errors import ParseError, Place
from plantledger.readers.document import Document

_TOKEN = re.compile(
    r"""(?>(?:[\s\x1a]+|/\*.*?\*/|\\[NF]\\)*)(?:
        (?P<mark>[(),;=])
      | (?P<reference>\#[0-9]+)
      | (?P<real>[+-]?(?:(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[Ee][+-]?[0-9]+)?|[0-9]+[Ee][+-]?[0-9]+))
      | (?P<integer>[+-]?[0-9]+)
      | (?P<string>'(?>[^']*(?:''[^']*)*)')
      | (?P<keyword>!?[A-Za-z_][A-Za-z0-9_-]*)
      | (?P<item>\.[A-Za-z_][A-Za-z0-9_]*\.)
      | (?P<unset>[$*])
      | (?P<binary>"[0-3][0-9A-Fa-f]*")
      | (?P<uri><[^<>]*>)
      | (?P<other>/\*|.)
      | (?P<end>$)
    )""",
    re.VERBOSE,
)
_VALUES = frozenset(("reference", "real", "integer", "string", "item", "unset", "binary"))
_LINE_END = re.compile(r"\r\n?|\n")
_UNENDING = {"'": "string", "/*": "comment"}
_DEEPEST = 50


class StepToken(NamedTuple):
    """`at` is the offset in the text with its line ends removed."""

    kind: str
    text: str
    at: int


class SimpleRecord(NamedTuple):
    """`KEYWORD(parameters)`: an entity's values, or one value with its type."""

    keyword: StepToken
    parameters: list["Parameter"]


Parameter: TypeAlias = "StepToken | SimpleRecord | list[Parameter]"


class Instance(NamedTuple):
    """In a complex instance, each record has only the attributes that its entity declares."""

    name: StepToken
    records: list[SimpleRecord]
    is_complex: bool


class Exchange:
    """`header` is read at once. `skipped` gets the sections that hold no instances."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.skipped: list[StepToken] = []
        # Line ends mean nothing, and writers break strings and numbers at a fixed column.
        self.text = document.text().replace("\r", "").replace("\n", "")
        self._matches = _TOKEN.finditer(self.text)
        self._token = StepToken("", "", 0)
        self._take()
        self._expect("ISO-10303-21", ";", "HEADER", ";")
        self.header: dict[str, SimpleRecord] = {}
        while not self._accept("ENDSEC"):
            record = self._record()
            self.header[record.keyword.text.upper()] = record
            self._expect(";")
        self._expect(";")

    def instances(self) -> Iterator[Instance]:
        while not self._accept("END-ISO-10303-21"):
            if self._token.text.upper() in ("ANCHOR", "REFERENCE"):
                self._skip_section()
                continue
            if not self._accept("DATA"):
                raise self._unexpected("DATA or END-ISO-10303-21")
            if self._token.text == "(":
                self._list()
            self._expect(";")
            while not self._accept("ENDSEC"):
                yield self._instance()
            self._expect(";")
        self._accept(";")
        if self._token.kind != "end" and self._token.text.upper() != "SIGNATURE":
            raise self._unexpected("the end of the file")

    def place(self, token: StepToken) -> Place:
        left = token.at
        lines = _LINE_END.split(self.document.text().rstrip("\r\n"))
        for number, line in enumerate(lines[:-1], 1):
            if left < len(line):
                return self.document.place(number, left + 1)
            left -= len(line)
        return self.document.place(len(lines), left + 1)

    def _instance(self) -> Instance:
        if self._token.kind != "reference":
            raise self._unexpected("an instance such as #1=NAME(...), or ENDSEC")
        name = self._take()
        self._expect("=")
        is_complex = self._accept("(")
        records = [self._record()]
        while is_complex and not self._accept(")"):
            records.append(self._record())
        self._expect(";")
        return Instance(name, records, is_complex)

    def _record(self, depth: int = 0) -> SimpleRecord:
        if self._token.kind != "keyword":
            raise self._unexpected("a value" if depth else "the name of an entity")
        return SimpleRecord(self._take(), self._list(depth))

    def _list(self, depth: int = 0) -> list[Parameter]:
        if depth > _DEEPEST:
            raise ParseError(f"brackets nest over {_DEEPEST} deep", self.place(self._token))
        self._expect("(")
        items: list[Parameter] = []
        while self._token.text != ")":
            if items and not self._accept(","):
                raise self._unexpected("',' or ')'")
            if self._token.kind in _VALUES:
                items.append(self._take())
            else:
                items.append((self._list if self._token.text == "(" else self._record)(depth + 1))
        self._take()
        return items

    def _skip_section(self) -> None:
        self.skipped.append(self._take())
        while self._token.kind != "end" and self._token.text.upper() != "ENDSEC":
            self._take()
        self._expect("ENDSEC", ";")

    def _take(self) -> StepToken:
        taken = self._token
        if taken.kind != "end":
            match = next(self._matches)
            kind = str(match.lastgroup)
            self._token = StepToken(kind, match[kind], match.start(kind))
        return taken

    def _accept(self, text: str) -> bool:
        if found := self._token.text.upper() == text:
            self._take()
        return found

    def _expect(self, *texts: str) -> None:
        for text in texts:
            if not self._accept(text):
                raise self._unexpected(text if text[1:] else f"'{text}'")

    def _unexpected(self, wanted: str) -> ParseError:
        token, place = self._token, self.place(self._token)
        if token.text in _UNENDING:
            return ParseError(f"this {_UNENDING[token.text]} never ends", place)
        found = "the file ends too soon" if token.kind == "end" else f"unexpected {token.text[:40]}"
        return ParseError(found, place, f"expected {wanted}")
