"""Pre-binding (SHACL, appendix A), for many focus nodes in one query.

The specification joins the bindings to every pattern. Since it also bans what would mix the
solutions of two focus nodes, we can join a whole table of them instead.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from plantledger.rdf.paths import PropertyPath, path_text
from plantledger.rdf.terms import Term
from plantledger.sparql.prologue import split_prologue
from plantledger.sparql.tokens import Token, tokenize
from plantledger.validator.sparql_constraints.lateral import with_joins_ordered
from plantledger.validator.sparql_constraints.outline import GroupPattern, UnreadError, outline

_BANNED = ("MINUS", "VALUES", "SERVICE", "FROM")
_NESTING = {"{": 1, "(": 1, "}": -1, ")": -1}


def variable_for(predicate: Term) -> str:
    """A parameter's variable is the local name of its path."""
    return re.split(r"[^\w\-.]", predicate[1:-1])[-1].lstrip("0123456789-.")


class QueryText:
    """The query of a constraint."""

    def __init__(self, source: str, prefixes: Mapping[str, str], path: PropertyPath | None) -> None:
        tokens = list(tokenize(source))
        if path is not None and "PATH" in source:
            for token in reversed(tokens):
                if token.kind == "variable" and token.text[1:] == "PATH":
                    source = source[: token.start] + path_text(path) + source[token.end :]
            tokens = list(tokenize(source))
        own, self._tokens = split_prologue(tokens)
        self._text = source
        used = {token.text.partition(":")[0] for token in self._tokens if token.kind == "name"}
        self._prefixes = {name: prefixes[name] for name in sorted(used & prefixes.keys())}
        declarations = (f"PREFIX {name}: <{iri}> " for name, iri in self._prefixes.items())
        self.prologue = "".join(declarations) + own
        self.variables = {t.text[1:] for t in self._tokens if t.kind == "variable"}
        self.marks = {token.key for token in self._tokens}
        """Its keywords and punctuation marks."""

    @property
    def is_ask(self) -> bool:
        return self._tokens[0].key == "ASK"

    @property
    def is_sliced(self) -> bool:
        """Whether it limits its solutions, which it must then do for each focus node apart."""
        return not self.marks.isdisjoint(("LIMIT", "OFFSET"))

    @property
    def bound(self) -> tuple[str, ...]:
        """The variables whose values differ from one node to the next."""
        return ("this", "value") if self.is_ask else ("this",)

    def check(self, form: str, parameters: Collection[str]) -> None:
        """Raises ValueError, with the end of a sentence, for what SHACL does not allow."""
        if any(re.search(r'[<>"{}|^`\\\x00-\x20]', iri) for iri in self._prefixes.values()):
            raise ValueError("uses a prefix whose sh:namespace is not an IRI")
        if not self._tokens or self._tokens[0].key != form or "{" not in self.marks:
            raise ValueError(f"must be one {form} query")
        if banned := [keyword for keyword in _BANNED if keyword in self.marks]:
            raise ValueError(f"may not use {banned[0]}")
        for keyword, variable in pairwise(self._tokens):
            fixed = {*self.bound, *parameters, "shapesGraph", "currentShape"}
            if keyword.key == "AS" and variable.text[1:] in fixed:
                raise ValueError(f"may not assign {variable.text}, which is pre-bound")
        for at, token in enumerate(self._tokens):
            if token.key == "SELECT" and (missing := set(self.bound) - self._projection(at)):
                raise ValueError(f"must return ${min(missing)} from each SELECT")

    @property
    def whole(self) -> str:
        return self.prologue + self._text[self._tokens[0].start :]

    def select(self, rows: str, constants: str) -> str:
        """As a SELECT, with these patterns joined wherever their variables could be missed.

        An ASK becomes a SELECT for the pairs of focus node and value that pass.
        """
        pieces = ["SELECT $this $value" if self.is_ask else "SELECT"]
        done = self._tokens[0].end
        for at, needs_rows in self._groups():
            end = self._tokens[at].end
            pieces += [self._text[done:end], f" {rows if needs_rows else ''} {constants} "]
            done = end
        return "".join([self.prologue, *pieces, self._text[done:]])

    @cached_property
    def binds_itself(self) -> bool:
        """Whether the query's own triple patterns bind `$this` wherever it is needed."""
        outermost = (at for at, needs_rows in self._groups() if needs_rows)
        return not self.is_ask and all(self._opens_with(at, "this") for at in outermost)

    def outline(self, constants: Mapping[str, Term]) -> GroupPattern | None:
        """None if it uses what no outline shows."""
        prologue = [token.key or token.text for token in tokenize(self.prologue)]
        if "BASE" in prologue:
            return None
        declared = zip(prologue[1::3], prologue[2::3], strict=False)
        try:
            return outline(
                self._tokens, {name[:-1]: iri[1:-1] for name, iri in declared}, constants
            )
        except UnreadError:
            return None

    def planned(self, patterns: GroupPattern, constants: Collection[str]) -> "QueryText":
        """The same query, in a form that Oxigraph runs well. `patterns` is its outline."""
        if "EXISTS" not in self.marks:
            return self
        bound = {f"?{name}" for name in (*self.bound, *constants)}
        return QueryText(with_joins_ordered(self._text, patterns, bound), self._prefixes, None)

    def _projection(self, select: int) -> set[str]:
        names, depth = set(), 0
        for token in self._tokens[select + 1 :]:
            if depth == 0 and token.key in ("WHERE", "{"):
                break
            depth += _NESTING.get(token.key, 0)
            if depth == 0 and token.kind == "variable":
                names.add(token.text[1:])
            elif depth == 0 and token.key == "*":
                # What * returns is plain only for the outermost query, where we bind $this.
                names |= set(self.bound) if select == 0 else set()
        return names

    def _groups(self) -> Iterator[tuple[int, bool]]:
        """Where each group of patterns opens, and whether it needs the table of focus nodes."""
        tokens = self._tokens
        correlated = [False]  # Inside EXISTS, the variables come bound from outside.
        awaits_where = True
        for at, token in enumerate(tokens[:-1]):
            awaits_where |= token.key == "SELECT"
            if token.key == "}" and len(correlated) > 1:
                correlated.pop()
            if token.key != "{":
                continue
            correlated.append(correlated[-1] or tokens[at - 1].key == "EXISTS")
            is_where = awaits_where and tokens[at - 1].key != "EXISTS"
            awaits_where &= not is_where
            if tokens[at + 1].key != "SELECT" and tokens[at - 1].key != "LATERAL":
                unbound = (self._opens_with(at, name) is False for name in self.bound)
                yield at, not correlated[-1] and (is_where or any(unbound))

    def _opens_with(self, group: int, variable: str) -> bool | None:
        """Whether a group first names a variable in a triple pattern; None if it never does."""
        optional = self._tokens[group - 1].key == "OPTIONAL"
        keyword = ""
        for depth, token in _inside(self._tokens[group:]):
            if depth == 0 and token.key in ("FILTER", "BIND", "{"):
                keyword = keyword if token.key == "{" and keyword == "EXISTS" else token.key
            elif depth == 0 and token.key == "EXISTS":
                keyword = token.key
            # The filters of an OPTIONAL see the variables on its left.
            is_seen = depth > 0 and optional and keyword in ("FILTER", "EXISTS")
            if token.kind == "variable" and token.text[1:] == variable and not is_seen:
                return depth == 0
        return None


def _inside(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens of the group that `tokens` starts with, and how deep in brackets each is."""
    depth = 0
    for token in tokens[1:]:
        yield depth, token
        if (depth := depth + _NESTING.get(token.key, 0)) < 0:
            return
