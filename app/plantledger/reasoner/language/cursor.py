"""Walks over a rule's text, token by token, and reads its terms."""

import re
from collections.abc import Mapping
from functools import lru_cache
from urllib.parse import urljoin

import pyoxigraph as ox

from plantledger.errors import Place, RuleError
from plantledger.rdf.terms import XSD, Term, literal
from plantledger.reasoner.language.functions import BUILT_IN
from plantledger.reasoner.language.rules import Functions
from plantledger.sparql.tokens import Token, tokenize

_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)[eE][+-]?\d+|\d*\.\d+|\d+)", re.ASCII)


class Cursor:
    def __init__(
        self, text: str, source: str, prefixes: Mapping[str, str], functions: Functions
    ) -> None:
        self.functions = {**dict(functions), **BUILT_IN}
        self.text = text
        self.prefixes = dict(prefixes)
        self.base = ""
        self._source = source
        self._tokens = [*tokenize(text), Token("end", "", len(text))]
        self._index = 0

    @property
    def token(self) -> Token:
        return self._tokens[self._index]

    def take(self) -> Token:
        token = self.token
        self._index = min(self._index + 1, len(self._tokens) - 1)
        return token

    def accept(self, key: str) -> bool:
        """Step over a keyword or mark, if it comes next."""
        if found := self.token.key == key:
            self.take()
        return found

    def expect(self, key: str) -> None:
        if not self.accept(key):
            raise self.unexpected(f"'{key}'")

    def unexpected(self, wanted: str) -> RuleError:
        found = f"'{self.token.text}'" if self.token.text else "the end"
        return self.error(f"expected {wanted}, and found {found}")

    def error(self, message: str, token: Token | None = None, hint: str | None = None) -> RuleError:
        *above, left = self.text[: (token or self.token).start].split("\n")
        line = self.text.split("\n")[len(above)]
        return RuleError(message, Place(self._source, len(above) + 1, len(left) + 1, line), hint)

    def declarations(self) -> None:
        """Read any PREFIX and BASE lines."""
        while self.token.key in ("PREFIX", "BASE"):
            if self.take().key == "BASE":
                self.base = self.iri()[1:-1]
            elif self.token.kind == "name" and self.token.text.endswith(":"):
                prefix = self.take().text[:-1]
                self.prefixes[prefix] = self.iri()[1:-1]
            else:
                raise self.unexpected("a prefix")

    def name(self) -> str:
        """Tokens with no space between them, such as `cax-sco`."""
        if self.token.kind != "word":
            raise self.unexpected("a name")
        first = last = self.take()
        while self.token.start == last.end and (self.token.kind == "word" or self.token.key == "-"):
            last = self.take()
        return self.text[first.start : last.end]

    def at_term(self) -> bool:
        token = self.token
        return (
            token.kind in ("iri", "name", "string")
            or token.key in ("TRUE", "FALSE")
            or bool(_NUMBER.match(self.text, token.start))
        )

    def term(self) -> Term:
        token = self.token
        if token.kind == "string":
            return self._literal()
        if token.key in ("TRUE", "FALSE"):
            return literal(self.take().text.lower(), XSD.boolean)
        if number := _NUMBER.match(self.text, token.start):
            while self.token.start < number.end():
                self.take()
            kind = "double" if "e" in number[0].lower() else "decimal"
            return literal(number[0], XSD["integer" if number[0].lstrip("+-").isdigit() else kind])
        return self.iri()

    def iri(self) -> Term:
        token = self.token
        if token.kind == "name":
            prefix, _, local = token.text.partition(":")
            if prefix not in self.prefixes:
                raise self.error(f"the prefix {prefix}: is not declared")
            iri = self.prefixes[prefix] + local.replace("\\", "")
        elif token.kind == "iri":
            iri = token.text[1:-1]
            if self.base and not re.match(r"[A-Za-z][\w+.-]*:", iri):
                iri = urljoin(self.base, iri) + "#" * iri.endswith("#")
        else:
            raise self.unexpected("a term")
        return self._read(f"<{iri}>", self.take())

    def _literal(self) -> Term:
        token = self.take()
        turtle = token.text
        if self.token.kind == "language":
            turtle += self.take().text
        elif self.accept("^"):
            self.expect("^")
            turtle += f"^^{self.iri()}"
        return self._read(turtle, token)

    def _read(self, turtle: str, token: Token) -> Term:
        try:
            return _as_stored(turtle)
        except SyntaxError:
            raise self.error(f"{token.text} is not a valid term", token) from None


@lru_cache(maxsize=1024)
def _as_stored(turtle: str) -> Term:
    """The term as the ledger writes it. Oxigraph normalises the escapes."""
    return str(next(ox.parse(f"<s:> <p:> {turtle} .", ox.RdfFormat.TURTLE)).object)
