"""Reads EXPRESS text into syntax trees, or reports where an error is and what was expected."""

import codecs
import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from lark import Lark, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from plantledger.errors import InputError, NotFoundError, ParseError, Place
from plantledger.express.builder import SOURCE, Builder
from plantledger.express.remarks import Note, strip_remarks
from plantledger.express.syntax import SchemaDeclaration

_DESCRIPTIONS = {
    "NAME": "a name",
    "NUMBER_LITERAL": "a number",
    "STRING_LITERAL": "a string",
    "ENCODED_STRING": "a string",
    "BITS": "a number",
    "$END": "the end of the file",
}
_MOST_ALTERNATIVES = 8


@dataclass(frozen=True)
class ParsedFile:
    schemas: tuple[SchemaDeclaration, ...]
    notes: Mapping[str, Note]


def read_text(path: Path) -> str:
    """A file's text, whether it was saved as UTF-8, UTF-16 or in a Windows code page."""
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        raise NotFoundError("there is no such file", Place(str(path))) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Place(str(path))) from None
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse(text: str, source: str) -> ParsedFile:
    code, notes = strip_remarks(text, source)
    SOURCE.set(source)
    try:
        schemas: tuple[SchemaDeclaration, ...] = _parser().parse(code)  # type: ignore[assignment]
    except UnexpectedInput as error:
        raise _explain(error, text, source) from None
    return ParsedFile(schemas, notes)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text("utf-8")
    return Lark(grammar, parser="lalr", transformer=Builder(), g_regex_flags=re.I | re.A)


def _explain(error: UnexpectedInput, text: str, source: str) -> ParseError:
    line = max(error.line or 1, 1)
    place = Place(source, line, max(error.column or 1, 1), text.split("\n")[line - 1])
    if isinstance(error, UnexpectedCharacters):
        hint = "close the string with '" if error.char == "'" else "EXPRESS has no use for it here"
        return ParseError(f"unexpected character {error.char!r}", place, hint)
    assert isinstance(error, UnexpectedToken)
    expected = sorted({_describe(name) for name in error.accepts or error.expected})
    if error.token.type == "$END":
        place = replace(place, column=len(place.excerpt or "") + 1)
        return ParseError("the file ends too soon", place, _alternatives(expected))
    previous = str(error.token_history[-1]) if error.token_history else ""
    hint = _hint(str(error.token), previous, expected)
    return ParseError(f"unexpected {str(error.token)[:40]!r}", place, hint)


def _describe(terminal: str) -> str:
    if terminal in _DESCRIPTIONS:
        return _DESCRIPTIONS[terminal]
    text = _parser().get_terminal(terminal).pattern.value
    return text if text[0].isalpha() else repr(text)


def _hint(found: str, previous: str, expected: list[str]) -> str:
    if found == previous == "=":
        return "EXPRESS compares values with = and instances with :=:"
    if previous.upper() in ("ENTITY", "TYPE", "FUNCTION", "END_SCHEMA") and "':'" in expected:
        return "is END_ENTITY missing before it?"
    if close := difflib.get_close_matches(found.upper(), expected, n=1, cutoff=0.8):
        return f"did you mean {close[0]}?"
    if "';'" in expected and len(expected) > _MOST_ALTERNATIVES:
        return "is a ';' missing before it?"
    return _alternatives(expected)


def _alternatives(expected: list[str]) -> str:
    more = ", ..." if len(expected) > _MOST_ALTERNATIVES else ""
    return f"expected {' or '.join(expected[:_MOST_ALTERNATIVES])}{more}"
