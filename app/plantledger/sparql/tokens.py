"""Splits SPARQL into tokens: enough to find its structure, not to judge its syntax."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

# Atomic groups throughout: before Python 3.11.5, `(?:...)*+` matches wrongly.
_COMMENT = r"\#[^\n\r]*"
_IRI = r"""<(?>(?:[^<>"{}|^`\\\x00-\x20]+|\\[uU])*)>"""
_STRING = "|".join(
    [
        *(rf"{q * 3}(?>(?:[^{q}\\]+|\\.|{q}(?!{q}{q}))*){q * 3}" for q in "\"'"),
        *(rf"{q}(?>(?:[^{q}\\\n\r]+|\\.)*){q}" for q in "\"'"),
    ]
)
_NAME_PART = r"(?:[\w\-:%]|[^\x00-\x7f]|\\.)"
_TOKEN = re.compile(
    rf"""
      (?P<space>    \s+ | {_COMMENT} )
    | (?P<iri>      {_IRI} )
    | (?P<string>   {_STRING} )
    | (?P<variable> [?$](?:\w|[^\x00-\x7f])+ )
    | (?P<language> @[a-zA-Z]+(?:-[a-zA-Z0-9]+)* )
    | (?P<name>     (?:[^\W\d](?>[\w\-.]{{0,200}}))?:(?>(?:(?>\.*){_NAME_PART})*) )
    | (?P<word>     \w+ )
    | (?P<mark>     . )
    """,
    re.VERBOSE | re.DOTALL,
)
# Tokens inside which a bracket is only a character.
_OPAQUE = rf"{_COMMENT}|{_IRI}|{_STRING}|\\."
_BRACKET = re.compile(rf"{_OPAQUE}|([][(){{}}])", re.DOTALL)
_OPAQUE_ONLY = re.compile(_OPAQUE, re.DOTALL)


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


def tokenize(text: str, start: int = 0) -> Iterator[Token]:
    for match in _TOKEN.finditer(text, start):
        if match.lastgroup != "space":
            yield Token(str(match.lastgroup), match.group(), match.start())


def brackets(text: str, start: int = 0) -> Iterator[Token]:
    """The bracket tokens alone, which is far quicker than `tokenize` in a long text."""
    for match in _BRACKET.finditer(text, start):
        if match.lastindex:
            yield Token("mark", match.group(), match.start())


def skeleton(text: str) -> str:
    """The text without its IRIs, strings and comments."""
    return _OPAQUE_ONLY.sub(" ", text)


def replace_tokens(text: str, replacement: Callable[[Token], str]) -> str:
    """Replace each token for which `replacement` gives a text."""
    pieces, end = [], 0
    for token in tokenize(text):
        if new := replacement(token):
            pieces += [text[end : token.start], new]
            end = token.end
    return "".join(pieces) + text[end:]


def outermost(text: str) -> Iterator[Token]:
    """The tokens, with each outermost `{ ... }` as one of the kind `block`."""
    tokens = tokenize(text)
    while token := next(tokens, None):
        if token.text == "{":
            end = _block_end(text, token.start)
            token, tokens = (
                Token("block", text[token.start : end], token.start),
                tokenize(text, end),
            )
        yield token


def _block_end(text: str, start: int) -> int:
    depth = 0
    for bracket in brackets(text, start):
        depth += (bracket.text == "{") - (bracket.text == "}")
        if not depth:
            return bracket.end
    return len(text)
