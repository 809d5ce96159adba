"""Splits SPARQL into tokens: enough to find its structure, not to judge its syntax."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_NAME_PART = r"(?:[\w\-:%\u00b7\u0300-\u036f\u203f\u2040]|[^\x00-\x7f]|\\.)"
_TOKEN = re.compile(
    rf"""
      (?P<space>    \s+ | \#[^\n\r]* )
    | (?P<iri>      <(?:[^<>"{{}}|^`\\\x00-\x20]|\\[uU])*+> )
    | (?P<string>   \"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\" | '''(?:[^'\\]|\\.|'(?!''))*+'''
                  | "(?:[^"\\\n\r]|\\.)*+" | '(?:[^'\\\n\r]|\\.)*+' )
    | (?P<variable> [?$](?:\w|[^\x00-\x7f])+ )
    | (?P<language> @[a-zA-Z]+(?:-[a-zA-Z0-9]+)* )
    | (?P<name>     (?:[^\W\d][\w\-.]{{0,200}}+)?:(?:\.*+{_NAME_PART})*+ )
    | (?P<word>     \w+ )
    | (?P<mark>     . )
    """,
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    kind: str
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def key(self) -> str:
        """A keyword in capitals, or a punctuation mark; empty for a term."""
        return self.text.upper() if self.kind in ("word", "mark") else ""


def tokenize(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        if match.lastgroup != "space":
            yield Token(str(match.lastgroup), match.group(), match.start())


def outermost(text: str) -> Iterator[Token]:
    """The tokens, with each outermost `{ ... }` as one of the kind `block`."""
    depth = start = 0
    for token in tokenize(text):
        if token.text == "{":
            start = start if depth else token.start
            depth += 1
        elif token.text == "}" and depth:
            depth -= 1
            if not depth:
                yield Token("block", text[start : token.end], start)
        elif not depth:
            yield token
