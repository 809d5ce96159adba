"""Reads declarations, IRIs, literals and variables. A term comes out as its N-Triples text."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import pyoxigraph as ox

from plantledger.errors import InputError
from plantledger.rdf.terms import RDF, XSD, Term, literal
from plantledger.sparql.algebra import Variable
from plantledger.sparql.syntax.cursor import Cursor
from plantledger.sparql.syntax.nesting import DEFAULT_MAX_DEPTH

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_KEYWORD_AND_NAME = re.compile(r"(PREFIX|GRAPH|FROM|NAMED|WITH|USING|SERVICE)[a-z0-9]*:")
_FILE_NAME = re.compile(r"[\w-][^/:]*")
_ESCAPE = re.compile(r"\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)", re.DOTALL)
_ESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
_BOOLEANS = {word.upper(): literal(word, XSD.boolean) for word in ("true", "false")}
_STRING, _INTEGER, _DECIMAL, _DOUBLE = XSD.string, XSD.integer, XSD.decimal, XSD.double
_NEED_LANGUAGE = (RDF.langString, RDF.dirLangString)
_MOST_REMEMBERED = 50_000


@dataclass(frozen=True)
class Context:
    """The base and prefixes that a text may use without declaring them."""

    base: str | None = None
    prefixes: Mapping[str, str] = field(default_factory=dict)
    strict: bool = False
    """Whether to refuse `?a<1&&?b>2`, in which the grammar sees the IRI `<1&&?b>`."""


def parse_term(text: str, context: Context, source: str = "term") -> Term:
    """An IRI or a literal, as SPARQL writes it."""
    reader = TermReader(text, context, source)
    return reader.whole(reader.term)


class TermReader(Cursor):
    def __init__(
        self, text: str, context: Context, source: str, max_depth: int = DEFAULT_MAX_DEPTH
    ) -> None:
        self.strict = context.strict
        self._base = context.base
        self._folder: str | None = None
        self._given = context.prefixes
        self._declared: dict[str, str] = {}
        self._iris: dict[str, Term] = {}
        super().__init__(text, source, max_depth)

    def take(self) -> str:
        taken = super().take()
        # In `GRAPH:g` the keyword reads as a prefix. It is the keyword if there is no such prefix.
        if self.kind == "name" and (glued := _KEYWORD_AND_NAME.match(self.token)):
            prefix = glued[0][:-1]
            if not (prefix in self._declared or prefix in self._given or taken.upper() == "PREFIX"):
                self.shorten(glued[1])
        return taken

    def prologue(self) -> None:
        while True:
            if self.accept("PREFIX"):
                if self.kind != "name" or self.token.index(":") < len(self.token) - 1:
                    raise self.unexpected("a prefix, such as ex:")
                prefix = self.take()[:-1]
                self._declared[prefix] = self._declared_iri()
            elif self.accept("BASE"):
                self._base, self._folder = self._declared_iri(), None
            elif self.accept("VERSION"):
                self.string()
            else:
                return
            self._iris.clear()

    def _declared_iri(self) -> str:
        if self.kind != "iri":
            raise self.unexpected("an IRI in angle brackets")
        return self.iri()[1:-1]

    def variable(self) -> Variable:
        if self.kind != "variable":
            raise self.unexpected("a variable")
        return "?" + self.take()[1:]

    def variable_or_iri(self) -> Variable | Term:
        return self.variable() if self.kind == "variable" else self.iri("a variable or an IRI")

    def at_iri(self) -> bool:
        return self.kind in ("name", "iri")

    def term(self, wanted: str = "a term") -> Term:
        kind = self.kind
        if kind == "string":
            return self._literal()
        if kind == "number":
            return number(self.take())
        if kind == "word" and self.key in _BOOLEANS:
            return _BOOLEANS[self.take().upper()]
        return self.iri(wanted)

    def iri(self, wanted: str = "an IRI") -> Term:
        if not (term := self._iris.get(self.token)):
            if len(self._iris) > _MOST_REMEMBERED:
                self._iris.clear()
            term = self._iris[self.token] = self._new_iri(wanted)
        self.take()
        return term

    def _new_iri(self, wanted: str) -> Term:
        try:
            if self.kind == "iri":
                iri = self._absolute(self._unescaped(self.token[1:-1], self.start + 1, {}))
            elif self.kind == "name":
                iri = self._namespace() + self.token.partition(":")[2].replace("\\", "")
            else:
                raise self.unexpected(wanted)
            ox.NamedNode(iri)
        except (ValueError, SyntaxError):
            raise self.error(f"{self.token[:200]} is not a valid absolute IRI") from None
        return f"<{iri}>"

    def _namespace(self) -> str:
        prefix = self.token.partition(":")[0]
        if (namespace := self._declared.get(prefix, self._given.get(prefix))) is None:
            raise self.error(f"the prefix {prefix}: is not declared")
        return namespace

    def unexpected(self, wanted: str) -> InputError:
        if self.kind == "name":
            self._namespace()  # In `from:g` the keyword reads as a prefix, which is the real fault.
        return super().unexpected(wanted)

    def _absolute(self, iri: str) -> str:
        if not self._base or _SCHEME.match(iri):
            return iri
        if not _FILE_NAME.fullmatch(iri):
            return _resolved(iri, self._base)
        # Most relative IRIs are of this kind, and long data has many.
        self._folder = self._folder or _resolved("x", self._base)[:-1]
        return self._folder + iri

    def string(self) -> str:
        """The characters of a quoted string."""
        if self.kind != "string":
            raise self.unexpected("a string")
        quotes = 3 if self.token.startswith(('"""', "'''")) else 1
        start = self.start + quotes
        return self._unescaped(self.take()[quotes:-quotes], start, _ESCAPED)

    def _literal(self) -> Term:
        token, start = self.token, self.start
        if token[0] == '"' != token[1] and "\\" not in token and token.isprintable():
            quoted = self.take()
        else:
            try:
                quoted = literal(self.string())
            except (ValueError, TypeError):
                raise self.error("this string is not Unicode", start) from None
        if self.kind == "language":
            return quoted + self._language()
        if not self.accept("^^"):
            return quoted
        if (datatype := self.iri("a datatype")) in _NEED_LANGUAGE:
            raise self.error("a literal of this datatype needs a language tag instead", start)
        return quoted if datatype == _STRING else f"{quoted}^^{datatype}"

    def _language(self) -> str:
        try:
            ox.Literal("", language=self.token[1:])
        except ValueError:
            raise self.error(f"{self.token[:40]} is not a valid language tag") from None
        return self.take()

    def _unescaped(self, text: str, start: int, letters: Mapping[str, str]) -> str:
        def character(escape: re.Match[str]) -> str:
            if digits := escape[0][2:]:
                if (code := int(digits, 16)) < 0xD800 or 0xDFFF < code <= 0x10FFFF:
                    return chr(code)
            elif escape[0][1] in letters:
                return letters[escape[0][1]]
            hint = None if digits else "write a backslash as \\\\"
            raise self.error(f"{escape[0]} is not a valid escape", start + escape.start(), hint)

        return _ESCAPE.sub(character, text) if "\\" in text else text


def number(token: str) -> Term:
    datatype = _DOUBLE if "e" in token or "E" in token else _DECIMAL if "." in token else _INTEGER
    return f'"{token}"^^{datatype}'


def _resolved(reference: str, base: str) -> str:
    """Oxigraph resolves as RFC 3986 says, for any scheme, but offers that only in its parsers."""
    escaped = reference.replace("\\", "\\u005C").replace(">", "\\u003E")
    [quad] = ox.parse(f"<s:> <p:> <{escaped}> .", ox.RdfFormat.TURTLE, base_iri=base)
    return str(quad.object)[1:-1]
