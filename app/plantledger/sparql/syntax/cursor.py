"""Steps through a text token by token, counts its nesting, and makes errors that have a place."""

import re
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from plantledger.errors import InputError, ParseError, Place, PlantledgerError, TooDeepError
from plantledger.sparql.algebra import Node
from plantledger.sparql.syntax import nesting
from plantledger.sparql.syntax.functions import ARITIES
from plantledger.sparql.syntax.tokens import KEYWORDS, RUN_TOGETHER, token_pattern

T = TypeVar("T")

_WHOLE_WORDS = KEYWORDS | {"A", *ARITIES}
_BROKEN_IRI = re.compile(r"<(\w+://|urn:)")
_RDF_12 = re.compile(r"<<|\{\||~|--(ltr|rtl)")


def place_of(text: str, offset: int, source: str) -> Place:
    start = text.rfind("\n", 0, offset) + 1
    excerpt = text[start : start + 500].partition("\n")[0].rstrip("\r")
    return Place(source, text.count("\n", 0, start) + 1, offset - start + 1, excerpt)


class Cursor:
    """The next token is `token`, of the `kind` that `token_pattern` names, and ends at `end`.

    `key` is a word in capitals or a punctuation mark, and is empty for a token of another kind.
    """

    error_class: ClassVar[type[InputError]] = ParseError

    def __init__(self, text: str, source: str, max_depth: int) -> None:
        self.text = text
        self.source = source
        self.max_depth = max_depth
        self.kind = self.token = self.key = ""
        self.start = self.end = 0
        self._match: Callable[[str, int], Any] = token_pattern(text.isascii()).match
        self._depth = 0
        self._levels = 0  # A bound on the height of the tree, to within a small factor.
        self.take()

    def take(self) -> str:
        """Step over the token, and return it."""
        taken = self.token
        match = self._match(self.text, self.end)
        self.kind = kind = match.lastgroup
        self.token = token = match[kind]
        self.start, self.end = match.span(kind)
        self.key = token if kind == "mark" else self._keyword() if kind == "word" else ""
        return taken

    def _keyword(self) -> str:
        word = self.token.upper()
        if word not in _WHOLE_WORDS and (run := RUN_TOGETHER.fullmatch(word)):
            word = run[1]
            self.token, self.end = self.token[: len(word)], self.start + len(word)
        return word

    def shorten(self, key: str) -> None:
        """Take the next token to be just the keyword or punctuation mark that it starts with."""
        self.kind = "word" if key.isalpha() else "mark"
        self.key, self.token, self.end = key, key, self.start + len(key)

    def seek(self, offset: int) -> None:
        self.end = offset
        self.take()

    def accept(self, key: str) -> bool:
        """Step over a keyword or mark, if it comes next."""
        if self.key != key:
            return False
        self.take()
        return True

    def expect(self, key: str) -> None:
        if self.key != key:
            raise self.unexpected(f"'{key}'")
        self.take()

    def expect_end(self) -> None:
        if self.kind != "end":
            raise self.unexpected("nothing more")

    def open(self, bracket: str) -> None:
        self._depth += 1
        self._levels += 1
        if self._depth > self.max_depth and self.key == bracket:
            raise self.too_deep(f"brackets are nested more than {self.max_depth} deep", self.start)
        if self._depth > nesting.SHALLOW:
            nesting.reserve_stack(self._depth)
        self.expect(bracket)

    def close(self, bracket: str) -> None:
        self._depth -= 1
        self.expect(bracket)

    def chain(self) -> None:
        """Count a node that makes the tree higher, and has no bracket of its own."""
        self._levels += 1

    def check_height(self, tree: Node) -> None:
        """Refuse a tree that is too high for recursive passes, and make room for any other."""
        if self._levels > nesting.SHALLOW:
            most = self.max_depth * nesting.LEVELS_PER_BRACKET
            if (height := nesting.height(tree)) > most:
                message = f"operators, OPTIONALs and BINDs are chained more than {most} deep"
                raise self.too_deep(message, tree.offset)
            nesting.reserve_stack(height)

    def whole(self, read: Callable[[], T]) -> T:
        """What `read` makes of the text, all of which it must take."""
        try:
            result = read()
        except RecursionError:
            place = place_of(self.text, self.start, self.source)
            raise InputError("brackets are nested deeper than can be read", place) from None
        self.expect_end()
        return result

    def too_deep(self, message: str, offset: int) -> PlantledgerError:
        return TooDeepError(message, "max_depth", place_of(self.text, offset, self.source))

    def error(self, message: str, offset: int | None = None, hint: str | None = None) -> InputError:
        """An error at `offset`, or else at the next token."""
        offset = self.start if offset is None else offset
        return self.error_class(message, place_of(self.text, offset, self.source), hint)

    def unexpected(self, wanted: str) -> InputError:
        """The error for a next token that is not what the grammar wants."""
        if self.key in ("'", '"'):
            return self.error("this string is not closed")
        if self.key == "<" and _BROKEN_IRI.match(self.text, self.start):
            return self.error('this IRI is not closed, or holds a space or one of <"{}|^`')
        if _RDF_12.match(self.text, self.start) or _RDF_12.match(self.text, self.start - 1):
            return self.error("RDF 1.2 triple terms and text directions work only in expressions")
        return self.out_of_place(wanted)

    def out_of_place(self, wanted: str) -> InputError:
        hint = f"expected {wanted}"
        if self.kind == "end":
            message = f"syntax error: the {self.source} ends before it is complete"
            return self.error(message, len(self.text.rstrip()), hint)
        if self.kind == "iri" and ("&&" in self.token or self.token[1] in "?$="):
            hint = f"{self.token[:40]} reads as an IRI; write a space after the operator"
        found = re.split("[ \t\r\n]", self.text[self.start : self.start + 40])[0]
        return self.error(f"syntax error at {found!r}", hint=hint)
