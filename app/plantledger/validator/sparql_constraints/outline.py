"""The triple patterns of a SPARQL query, in the groups that scope their variables.

Oxigraph judges a query's syntax. This reads only as much as planning needs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from plantledger.rdf.paths import ComplexPath, PropertyPath
from plantledger.rdf.terms import RDF, Term, is_iri
from plantledger.sparql.tokens import Token

Role: TypeAlias = Literal["join", "optional", "filter", "bind", "select"]

_REPETITIONS: Mapping[str, Literal["zeroOrMore", "oneOrMore", "zeroOrOne"]] = {
    "*": "zeroOrMore",
    "+": "oneOrMore",
    "?": "zeroOrOne",
}


class UnreadError(Exception):
    """The query uses what no outline shows, such as a named graph, a negated path or the clock."""


class TriplePattern(NamedTuple):
    """Each place is as SPARQL writes it, with IRIs in full and `?` for variable and blank node."""

    subject: str
    path: PropertyPath
    object: str


class Clause(NamedTuple):
    """A part of a group that is no triple pattern. It stands `after` so many of those."""

    span: slice
    after: int
    is_filter: bool
    variables: frozenset[str]


@dataclass
class GroupPattern:
    role: Role
    after: int = 0
    span: slice = field(default_factory=lambda: slice(0, None))
    is_query: bool = False
    patterns: list[TriplePattern] = field(default_factory=list)
    clauses: list[Clause] = field(default_factory=list)
    groups: list["GroupPattern"] = field(default_factory=list)

    @property
    def is_exists(self) -> bool:
        return self.role in ("filter", "bind")

    def open(self, role: Role) -> "GroupPattern":
        self.groups.append(GroupPattern(role, len(self.patterns)))
        return self.groups[-1]


def outline(
    tokens: Sequence[Token], prefixes: Mapping[str, str], constants: Mapping[str, Term]
) -> GroupPattern:
    """`tokens` follow the prologue, and `constants` are pre-bound. Raises UnreadError."""
    whole = GroupPattern("select")
    try:
        _Reader(tokens, prefixes, constants).query(whole)
    except (IndexError, RecursionError):
        raise UnreadError from None
    return whole


class _Reader:
    def __init__(
        self, tokens: Sequence[Token], prefixes: Mapping[str, str], constants: Mapping[str, Term]
    ) -> None:
        self._tokens = [*tokens, Token("mark", "}", 0)]
        self._keys = [token.key for token in self._tokens]
        self._prefixes = prefixes
        self._constants = constants
        self._blanks: dict[object, str] = {}
        self._at = 0
        if "NOW" in self._keys:
            raise UnreadError

    def query(self, query: GroupPattern) -> None:
        """A SELECT or ASK, up to and with the brace that closes it."""
        query.is_query = True
        while not self._take("}"):
            if self._keys[self._at] == "{":
                self._group(query.open("select"))
            else:
                self._at += 1

    def _group(self, group: GroupPattern) -> None:
        start = self._tokens[self._at].start
        self._expect("{")
        if self._take("SELECT"):
            self.query(group)
        while not group.is_query and not self._take("}"):
            if self._keys[self._at] in ("{", "OPTIONAL", "FILTER", "BIND", "GRAPH"):
                self._clause(group)
            elif not self._take("."):
                self._properties(group, self._node(group))
        group.span = slice(start, self._tokens[self._at - 1].end)

    def _clause(self, group: GroupPattern) -> None:
        first, key = self._at, self._keys[self._at]
        self._at += key != "{"
        if key == "GRAPH":
            self._shapes_graph()
        elif key in ("FILTER", "BIND"):
            self._expression(group, "filter" if key == "FILTER" else "bind")
        else:
            self._group(group.open("join" if key == "{" else "optional"))
            while self._take("UNION"):
                self._group(group.open("join"))
        tokens = self._tokens[first : self._at]
        variables = frozenset(f"?{each.text[1:]}" for each in tokens if each.kind == "variable")
        span = slice(tokens[0].start, tokens[-1].end)
        group.clauses.append(Clause(span, len(group.patterns), key == "FILTER", variables))

    def _shapes_graph(self) -> None:
        name, start = self._advance(), self._at
        self._group(GroupPattern("join"))
        if name.text[1:] != "shapesGraph" or "GRAPH" in self._keys[start : self._at]:
            raise UnreadError

    def _expression(self, group: GroupPattern, role: Role) -> None:
        depth = 0
        while True:
            key = self._keys[self._at]
            self._at += 1
            if key == "EXISTS":
                self._group(group.open(role))
            depth += (key == "(") - (key == ")")
            if depth == 0 and key in (")", "EXISTS"):
                return

    def _properties(self, group: GroupPattern, subject: str) -> None:
        while self._keys[self._at] in ("", "A", "^", "("):
            path = self._path()
            group.patterns.append(TriplePattern(subject, path, self._node(group)))
            while self._take(","):
                group.patterns.append(TriplePattern(subject, path, self._node(group)))
            if self._keys[self._at] != ";":
                return
            while self._take(";"):
                pass

    def _node(self, group: GroupPattern) -> str:
        token = self._advance()
        if token.kind == "variable":
            return f"?{token.text[1:]}"
        if token.text == "[" or token.text.startswith("_:"):
            label = token.start if token.text == "[" else token.text
            variable = self._blanks.setdefault(label, f"?_blank{len(self._blanks)}")
            if token.text == "[":
                self._properties(group, variable)
                self._expect("]")
            return variable
        return self._iri(token) if token.kind in ("iri", "name") else self._literal(token)

    def _literal(self, token: Token) -> str:
        first = self._at - 1
        if token.kind == "string":
            self._at += 3 if self._keys[self._at] == "^" else 0
            self._at += self._tokens[self._at].kind == "language"
        elif token.key in ("+", "-") or token.key[:1].isdigit():
            while self._keys[self._at][:1] in tuple("0123456789.+-E") and self._is_adjacent():
                self._at += 1
        elif token.key not in ("TRUE", "FALSE"):
            raise UnreadError
        return "".join(each.text for each in self._tokens[first : self._at]).removesuffix(".")

    def _path(self) -> PropertyPath:
        branches = [self._sequence()]
        while self._take("|"):
            branches.append(self._sequence())
        return ComplexPath("alternative", tuple(branches)) if branches[1:] else branches[0]

    def _sequence(self) -> PropertyPath:
        steps = [self._step()]
        while self._take("/"):
            steps.append(self._step())
        return ComplexPath("sequence", tuple(steps)) if steps[1:] else steps[0]

    def _step(self) -> PropertyPath:
        if self._take("^"):
            return ComplexPath("inverse", (self._step(),))
        path: PropertyPath
        if self._take("("):
            path = self._path()
            self._expect(")")
        elif (token := self._advance()).kind == "variable":
            constant = self._constants.get(token.text[1:], "")
            path = constant if is_iri(constant) else f"?{token.text[1:]}"
        else:
            path = RDF.type if token.text == "a" else self._iri(token)
        key = self._keys[self._at]
        if key in _REPETITIONS and not (key == "+" and self._is_a_sign()):
            return ComplexPath(_REPETITIONS[self._advance().key], (path,))
        return path

    def _iri(self, token: Token) -> Term:
        prefix, _, local = token.text.partition(":")
        if token.kind == "name" and prefix in self._prefixes:
            return "<" + self._prefixes[prefix] + local.replace("\\", "") + ">"
        if token.kind != "iri" or "\\" in token.text:
            raise UnreadError
        return token.text

    def _is_a_sign(self) -> bool:
        return self._keys[self._at + 1][:1].isdigit() and self._is_adjacent(1)

    def _is_adjacent(self, ahead: int = 0) -> bool:
        return self._tokens[self._at + ahead].start == self._tokens[self._at + ahead - 1].end

    def _advance(self) -> Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def _take(self, key: str) -> bool:
        self._at += (found := self._keys[self._at] == key)
        return found

    def _expect(self, key: str) -> None:
        if not self._take(key):
            raise UnreadError
