"""Reads rule files, and users' CONSTRUCT queries, into rules. docs/rules.md has the grammar."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from plantledger.rdf.terms import PL, PREFIXES, RDF, XSD, Term, datatype, is_literal, lexical
from plantledger.reasoner.language.cursor import Cursor
from plantledger.reasoner.language.expressions import read_bind, read_filter, simplified
from plantledger.reasoner.language.functions import same_value
from plantledger.reasoner.language.rules import (
    AxiomPredicates,
    Expression,
    Functions,
    InferenceRule,
    Pattern,
    is_variable,
)
from plantledger.sparql.tokens import Token

_LEMMAS = "urn:plantledger:lemma#"
_MOST_PATTERNS = 40
_UNSUPPORTED = {"OPTIONAL", "UNION", "MINUS", "GRAPH", "SERVICE", "VALUES", "SELECT", "BIND"}
_MODIFIERS = {"FROM", "LIMIT", "OFFSET", "ORDER", "GROUP", "HAVING", "VALUES"}
_SUPPORTED = "a rule is CONSTRUCT { patterns } WHERE { patterns and FILTERs }"


@dataclass
class _GraphPattern:
    patterns: list[Pattern] = field(default_factory=list)
    expressions: list[Expression] = field(default_factory=list)


def read_rule_file(path: Path, functions: Functions) -> tuple[list[InferenceRule], AxiomPredicates]:
    return _FileParser(Cursor(path.read_text("utf-8"), str(path), PREFIXES, functions)).file()


def read_construct(
    text: str,
    name: str,
    description: str,
    prefixes: Mapping[str, str],
    functions: Functions = frozenset(),
) -> list[InferenceRule]:
    """One rule for each triple of the query's template."""
    return _Parser(Cursor(text, f"rule {name}", prefixes, functions)).construct(name, description)


class _Parser:
    """The part of SPARQL that a user's rule may use."""

    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self._unnamed = 0

    def construct(self, name: str, description: str) -> list[InferenceRule]:
        cursor = self.cursor
        cursor.declarations()
        start = cursor.token
        if not cursor.accept("CONSTRUCT"):
            raise cursor.error("a rule must be a CONSTRUCT query", hint=_SUPPORTED)
        heads = self._patterns()
        self._refuse_modifiers()
        cursor.accept("WHERE")
        body = self._group()
        self._refuse_modifiers()
        if cursor.token.kind != "end":
            raise cursor.unexpected("the end of the rule")
        if len(body.patterns) > _MOST_PATTERNS:
            raise cursor.error(f"a rule may match at most {_MOST_PATTERNS} patterns", start)
        return [self._rule(start, name, description, body, head) for head in heads]

    def _refuse_modifiers(self) -> None:
        if (key := self.cursor.token.key) in _MODIFIERS:
            raise self.cursor.error(f"{key} is not supported in a rule", hint=_SUPPORTED)

    def _rule(
        self, start: Token, name: str, description: str, body: _GraphPattern, head: Pattern | None
    ) -> InferenceRule:
        patterns, comparisons = self._by_value(body.patterns)
        rule = InferenceRule(name, description, tuple(patterns), head)
        bound = set(rule.variables)
        for expression in body.expressions:
            if unbound := set(expression.variables) - bound:
                raise self.cursor.error(f"no pattern gives {min(unbound)} a value", start)
            bound.add(expression.target or "")
        if head and (unbound := set(head.variables) - bound):
            if min(unbound).startswith("?_:"):
                reason = "a blank node in the template would make new nodes without end"
            else:
                reason = f"no pattern gives {min(unbound)} a value"
            raise self.cursor.error(f"the rule is unsafe: {reason}", start)
        if head and is_literal(head.s):
            raise self.cursor.error("a literal cannot be the subject of a triple", start)
        expressions = (simplified(each, rule.resources) for each in body.expressions)
        return replace(rule, expressions=(*comparisons, *expressions))

    def _by_value(self, patterns: list[Pattern]) -> tuple[list[Pattern], list[Expression]]:
        """A literal in a pattern matches every lexical form of its value."""
        result, comparisons = [], []
        for pattern in patterns:
            if datatype(pattern.o) not in (None, XSD.string, RDF.langString) and not pattern.lemma:
                arguments = (self._unnamed_variable(), pattern.o)
                comparisons.append(
                    Expression("", arguments, PL.sameValue, implementation=same_value)
                )
                pattern = replace(pattern, o=arguments[0])
            result.append(pattern)
        return result, comparisons

    def _patterns(self) -> list[Pattern]:
        start = self.cursor.token
        group = self._group()
        if group.expressions or not group.patterns:
            raise self.cursor.error("expected triple patterns, and nothing else", start)
        return group.patterns

    def _group(self) -> _GraphPattern:
        cursor, group = self.cursor, _GraphPattern()
        cursor.expect("{")
        while not cursor.accept("}"):
            self._element(group)
            cursor.accept(".")
        return group

    def _element(self, group: _GraphPattern) -> None:
        cursor = self.cursor
        if cursor.accept("FILTER"):
            group.expressions += read_filter(cursor)
        elif (key := cursor.token.key) in _UNSUPPORTED or key == "{":
            what = "a nested group, as UNION or a subquery has," if key == "{" else key
            raise cursor.error(f"{what} is not supported in a rule", hint=_SUPPORTED)
        else:
            subject = self._place(group)
            if not subject.startswith("?_:") or cursor.token.key not in (".", "}"):
                self._properties(subject, group)

    def _properties(self, subject: str, group: _GraphPattern, depth: int = 0) -> None:
        cursor = self.cursor
        while True:
            predicate, lemma = self._predicate()
            while True:
                value = self._place(group, depth)
                group.patterns.append(Pattern(subject, predicate, value, lemma, self._skips()))
                if not cursor.accept(","):
                    break
            if not cursor.accept(";") or cursor.token.key in (".", "}", "]", "FILTER"):
                return

    def _predicate(self) -> tuple[str, bool]:
        cursor = self.cursor
        self._refuse_path("^!(")
        if cursor.token.text == "a":
            cursor.take()
            predicate = RDF.type
        else:
            predicate = self._variable() or cursor.iri()
        self._refuse_path("/|*+?")
        return predicate, False

    def _refuse_path(self, marks: str) -> None:
        cursor = self.cursor
        if cursor.token.kind == "mark" and cursor.token.text in marks and not cursor.at_term():
            hint = "write a pattern for each step; a rule may use its own conclusions"
            raise cursor.error("a property path is not supported in a rule", hint=hint)

    def _skips(self) -> frozenset[str]:
        return frozenset()

    def _place(self, group: _GraphPattern, depth: int = 0) -> str:
        cursor = self.cursor
        if depth < _MOST_PATTERNS and cursor.accept("["):
            node = self._unnamed_variable()
            if cursor.token.key != "]":
                self._properties(node, group, depth + 1)
            cursor.expect("]")
            return node
        if cursor.token.key == "(":
            hint = "write its rdf:first and rdf:rest"
            raise cursor.error("a list in brackets is not supported in a rule", hint=hint)
        if cursor.token.text.startswith("_:"):
            return f"?{cursor.take().text}"
        return self._variable() or cursor.term()

    def _variable(self) -> str | None:
        return f"?{self.cursor.take().text[1:]}" if self.cursor.token.kind == "variable" else None

    def _unnamed_variable(self) -> str:
        self._unnamed += 1
        return f"?_:#{self._unnamed}"


class _FileParser(_Parser):
    """Adds what only our own files may use: BIND, UNLESS, FALSE, lemmas and SKIP."""

    def file(self) -> tuple[list[InferenceRule], AxiomPredicates]:
        cursor, rules, schema = self.cursor, list[InferenceRule](), AxiomPredicates()
        last = False
        while cursor.token.kind != "end":
            if cursor.token.key in ("PREFIX", "BASE"):
                cursor.declarations()
            elif cursor.accept("LAST"):
                last = True
            elif not cursor.accept("SCHEMA"):
                rules += (replace(rule, last=last) for rule in self._rules())
            elif cursor.accept("CLASSES"):
                schema |= AxiomPredicates(classes=self._names())
            else:
                cursor.expect("PROPERTIES")
                schema |= AxiomPredicates(properties=self._names())
        return rules, schema

    def _names(self) -> frozenset[Term]:
        self.cursor.expect("{")
        names = set()
        while not self.cursor.accept("}"):
            names.add(self._predicate()[0])
        return frozenset(names)

    def _rules(self) -> list[InferenceRule]:
        cursor, start = self.cursor, self.cursor.token
        cursor.expect("RULE")
        name = cursor.name()
        if cursor.token.kind != "string":
            raise cursor.unexpected("the rule in plain words, in quotes")
        description = " ".join(lexical(cursor.term()).split())
        body = self._group() if cursor.accept("IF") else _GraphPattern()
        unless: list[Pattern] = []
        while cursor.accept("UNLESS"):
            unless.append(self._exception())
        cursor.expect("THEN")
        heads = [None] if cursor.accept("FALSE") else self._patterns()
        covered_by = self._rule_names() if cursor.accept("COVERED") and cursor.accept("BY") else ()
        rules = (self._rule(start, name, description, body, head) for head in heads)
        return [
            replace(rule, unless=tuple(unless), covered_by=frozenset(covered_by)) for rule in rules
        ]

    def _exception(self) -> Pattern:
        start = self.cursor.token
        first, *more = self._patterns()
        if more or is_variable(first.p):
            raise self.cursor.error("UNLESS takes one pattern, with a fixed property", start)
        return first

    def _element(self, group: _GraphPattern) -> None:
        if self.cursor.accept("BIND"):
            group.expressions.append(read_bind(self.cursor))
        else:
            super()._element(group)

    def _predicate(self) -> tuple[str, bool]:
        if self.cursor.accept("~"):
            return self._variable() or f"<{_LEMMAS}{self.cursor.name()}>", True
        return super()._predicate()

    def _skips(self) -> frozenset[str]:
        return self._rule_names() if self.cursor.accept("SKIP") else frozenset()

    def _rule_names(self) -> frozenset[str]:
        self.cursor.expect("(")
        names = set()
        while not self.cursor.accept(")"):
            names.add(self.cursor.name())
        return frozenset(names)
