"""Reads users' CONSTRUCT queries into rules. docs/rules.md says what they may use."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NoReturn

from plantledger.errors import InputError, RuleError
from plantledger.rdf.paths import PropertyPath
from plantledger.rdf.terms import PL, RDF, XSD, Term, datatype, is_literal, language
from plantledger.reasoner.language.expressions import expression_of, simplified
from plantledger.reasoner.language.functions import BUILT_IN
from plantledger.reasoner.language.rules import Expression, Functions, InferenceRule, Pattern
from plantledger.sparql import algebra
from plantledger.sparql.syntax import Context
from plantledger.sparql.syntax.expressions import ExpressionReader
from plantledger.sparql.syntax.functions import AGGREGATES
from plantledger.sparql.syntax.triples import Block
from plantledger.sparql.traversal import operands_of

_MOST_PATTERNS = 40
_DEEPEST = 100
_BLANK = "?_:"
_NONDETERMINISTIC = ("NOW", "RAND", "UUID", "STRUUID", "BNODE")
_UNSUPPORTED = {"OPTIONAL", "UNION", "MINUS", "GRAPH", "SERVICE", "VALUES", "SELECT", "BIND"}
_MODIFIERS = {"FROM", "LIMIT", "OFFSET", "ORDER", "GROUP", "HAVING", "VALUES"}
_SUPPORTED = "a rule is CONSTRUCT { patterns } WHERE { patterns and FILTERs }"
_ONE_LEXICAL_FORM = (None, XSD.string, RDF.langString)


@dataclass
class Body:
    patterns: list[Pattern] = field(default_factory=list)
    expressions: list[Expression] = field(default_factory=list)


def read_construct(
    text: str,
    name: str,
    description: str,
    prefixes: Mapping[str, str],
    functions: Functions = frozenset(),
) -> list[InferenceRule]:
    """One rule for each triple of the query's template."""
    return RuleReader(text, f"rule {name}", prefixes, functions).construct(name, description)


class RuleReader(ExpressionReader):
    """The SPARQL parser, made to refuse what a rule may not use, at its place."""

    error_class = RuleError

    def __init__(
        self, text: str, source: str, prefixes: Mapping[str, str], functions: Functions
    ) -> None:
        super().__init__(text, Context(None, prefixes), source, _DEEPEST)
        self._functions = {**dict(functions), **BUILT_IN}

    def construct(self, name: str, description: str) -> list[InferenceRule]:
        self.prologue()
        start = self.start
        if not self.accept("CONSTRUCT"):
            raise self.error("a rule must be a CONSTRUCT query", hint=_SUPPORTED)
        heads = self.patterns()
        self._refuse_modifiers()
        self.accept("WHERE")
        body = self.body()
        self._refuse_modifiers()
        if self.kind != "end":
            raise self.unexpected("the end of the rule")
        if len(body.patterns) > _MOST_PATTERNS:
            raise self.error(f"a rule may match at most {_MOST_PATTERNS} patterns", start)
        return [self.rule(start, name, description, body, head) for head in heads]

    def _refuse_modifiers(self) -> None:
        if self.key in _MODIFIERS:
            raise self.error(f"{self.key} is not supported in a rule", hint=_SUPPORTED)

    def rule(
        self, start: int, name: str, description: str, body: Body, head: Pattern | None
    ) -> InferenceRule:
        patterns, comparisons = self._by_value(body.patterns)
        rule = InferenceRule(name, description, tuple(patterns), head)
        bound = set(rule.variables)
        for expression in body.expressions:
            if unbound := set(expression.variables) - bound:
                raise self.error(f"no pattern gives {min(unbound)} a value", start)
            bound.add(expression.target or "")
        if head and (unbound := set(head.variables) - bound):
            if min(unbound).startswith(_BLANK):
                reason = "a blank node in the template would make new nodes without end"
            else:
                reason = f"no pattern gives {min(unbound)} a value"
            raise self.error(f"the rule is unsafe: {reason}", start)
        if head and is_literal(head.s):
            raise self.error("a literal cannot be the subject of a triple", start)
        expressions = (simplified(each, rule.resources) for each in body.expressions)
        return replace(rule, expressions=(*comparisons, *expressions))

    def _by_value(self, patterns: list[Pattern]) -> tuple[list[Pattern], list[Expression]]:
        """A literal in a pattern matches every lexical form of its value."""
        result, comparisons = [], []
        for pattern in patterns:
            if datatype(pattern.o) not in _ONE_LEXICAL_FORM and not pattern.lemma:
                variable = self.hidden_variable()
                test = algebra.Call(PL.sameValue, (variable, pattern.o))
                comparisons.append(expression_of(test, BUILT_IN))
                pattern = replace(pattern, o=variable)
            result.append(pattern)
        return result, comparisons

    def patterns(self) -> list[Pattern]:
        start, body = self.start, self.body()
        if body.expressions or not body.patterns:
            raise self.error("expected triple patterns, and nothing else", start)
        return body.patterns

    def body(self) -> Body:
        body = Body()
        self.open("{")
        while self.key != "}":
            self.element(body)
            self.accept(".")
        self.close("}")
        return body

    def element(self, body: Body) -> None:
        if self.accept("FILTER"):
            start, tests = self.start, self.constraint()
            body.expressions += (self.checked(test, start) for test in operands_of("&&", tests))
        elif (key := self.key) in _UNSUPPORTED or key == "{":
            what = "a nested group, as UNION or a subquery has," if key == "{" else key
            raise self.error(f"{what} is not supported in a rule", hint=_SUPPORTED)
        else:
            self.same_subject(block := Block(is_pattern=True))
            body.patterns += (self.pattern(s, str(p), o, at) for s, p, o, at in block.triples)

    def pattern(self, s: str, p: str, o: str, offset: int) -> Pattern:
        return Pattern(s, p, o)

    def checked(self, tree: algebra.Expression, start: int) -> Expression:
        if isinstance(tree, algebra.Node):
            self.check_height(tree)
        try:
            return expression_of(tree, self._functions)
        except SyntaxError as error:
            raise self.error(str(error.msg), start) from None

    # Where a rule differs from a query.

    def verb(self, block: Block) -> algebra.Place | PropertyPath:
        start, verb = self.start, super().verb(block)
        if not isinstance(verb, str):
            hint = "write a pattern for each step; a rule may use its own conclusions"
            raise self.error("a property path is not supported in a rule", start, hint)
        return verb

    def node(self, block: Block, wanted: str) -> algebra.Place:
        if self.key == "(":
            hint = "write its rdf:first and rdf:rest"
            raise self.error("a list in brackets is not supported in a rule", hint=hint)
        return super().node(block, wanted)

    def labelled(self, block: Block) -> algebra.Place:
        return f"?{self.take()}"

    def hidden_variable(self) -> algebra.Variable:
        return f"{_BLANK}#{super().hidden_variable()[2:]}"

    def term(self, wanted: str = "a term") -> Term:
        term = super().term(wanted)
        tag = language(term)
        return term.removesuffix(tag) + tag.lower() if tag else term

    def call(self) -> algebra.Expression:
        if self.key in _NONDETERMINISTIC:
            raise self.error(
                f"{self.key}() gives another result each time, so a rule cannot use it"
            )
        if self.key in AGGREGATES:
            raise self.error(f"an aggregate such as {self.key} is not supported in a rule")
        if self.key in ("NOT", "EXISTS"):
            self.group()
        return super().call()

    def group(self) -> NoReturn:
        raise self.error("EXISTS and NOT EXISTS are not supported in a rule")

    def out_of_place(self, wanted: str) -> InputError:
        found = f"'{self.token[:40]}'" if self.token else "the end"
        return self.error(f"expected {wanted}, and found {found}")

    def too_deep(self, message: str, offset: int) -> InputError:
        return self.error("the rule is too long or too deeply nested", offset)
