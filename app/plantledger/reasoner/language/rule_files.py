"""Reads the rule files that we ship. docs/rules.md has their grammar."""

import re
from dataclasses import replace
from pathlib import Path

from plantledger.rdf.paths import PropertyPath
from plantledger.rdf.terms import PREFIXES, Term
from plantledger.reasoner.language.rules import (
    AxiomPredicates,
    Functions,
    InferenceRule,
    Pattern,
    is_variable,
)
from plantledger.reasoner.language.syntax import Body, RuleReader
from plantledger.sparql.algebra import Place
from plantledger.sparql.syntax.triples import Block

_LEMMAS = "urn:plantledger:lemma#"
_LEMMA_MARK = "~"
_NAME = re.compile(r"\w[\w-]*")


def read_rule_file(path: Path, functions: Functions) -> tuple[list[InferenceRule], AxiomPredicates]:
    return _FileReader(path, functions).file()


class _FileReader(RuleReader):
    """Adds what a user's rule may not use: BIND, UNLESS, FALSE, lemmas and SKIP."""

    def __init__(self, path: Path, functions: Functions) -> None:
        super().__init__(path.read_text("utf-8"), str(path), PREFIXES, functions)
        self._skips: dict[int, frozenset[str]] = {}  # By the offset of the pattern's object.

    def file(self) -> tuple[list[InferenceRule], AxiomPredicates]:
        rules, schema, last = list[InferenceRule](), AxiomPredicates(), False
        while self.kind != "end":
            if self.key in ("PREFIX", "BASE"):
                self.prologue()
            elif self.accept("LAST"):
                last = True
            elif not self.accept("SCHEMA"):
                rules += (replace(rule, last=last) for rule in self._rules())
            elif self.accept("CLASSES"):
                schema |= AxiomPredicates(classes=self._terms())
            else:
                self.expect("PROPERTIES")
                schema |= AxiomPredicates(properties=self._terms())
        return rules, schema

    def _terms(self) -> frozenset[Term]:
        self.expect("{")
        terms = set()
        while not self.accept("}"):
            terms.add(str(self.verb(Block())).removeprefix(_LEMMA_MARK))
        return frozenset(terms)

    def _rules(self) -> list[InferenceRule]:
        start = self.start
        self.expect("RULE")
        name = self._name()
        if self.kind != "string":
            raise self.unexpected("the rule in plain words, in quotes")
        description = " ".join(self.string().split())
        body = self.body() if self.accept("IF") else Body()
        unless: list[Pattern] = []
        while self.accept("UNLESS"):
            unless.append(self._exception())
        self.expect("THEN")
        heads = [None] if self.accept("FALSE") else self.patterns()
        covered_by = self._rule_names() if self.accept("COVERED") and self.accept("BY") else ()
        rules = (self.rule(start, name, description, body, head) for head in heads)
        return [
            replace(rule, unless=tuple(unless), covered_by=frozenset(covered_by)) for rule in rules
        ]

    def _exception(self) -> Pattern:
        start = self.start
        first, *more = self.patterns()
        if more or is_variable(first.p):
            raise self.error("UNLESS takes one pattern, with a fixed property", start)
        return first

    def _name(self) -> str:
        """A name such as `cax-sco`, which to SPARQL is several tokens."""
        if not (name := _NAME.match(self.text, self.start)):
            raise self.unexpected("a name")
        self.seek(name.end())
        return name[0]

    def _rule_names(self) -> frozenset[str]:
        self.expect("(")
        names = set()
        while not self.accept(")"):
            names.add(self._name())
        return frozenset(names)

    def element(self, body: Body) -> None:
        if self.accept("BIND"):
            tree, target, start = self.assignment()
            body.expressions.append(replace(self.checked(tree, start), target=target))
        else:
            super().element(body)

    def at_verb(self) -> bool:
        return self.key == _LEMMA_MARK or super().at_verb()

    def verb(self, block: Block) -> Place | PropertyPath:
        """A lemma keeps its mark until `pattern` takes it off."""
        if not self.accept(_LEMMA_MARK):
            return super().verb(block)
        lemma = self.variable() if self.kind == "variable" else f"<{_LEMMAS}{self._name()}>"
        return _LEMMA_MARK + lemma

    def object(self, subject: Place, verb: Place | PropertyPath, block: Block) -> None:
        start = self.start
        super().object(subject, verb, block)
        if self.accept("SKIP"):
            self._skips[start] = self._rule_names()

    def pattern(self, s: str, p: str, o: str, offset: int) -> Pattern:
        skips = self._skips.get(offset, frozenset())
        return Pattern(s, p.removeprefix(_LEMMA_MARK), o, p.startswith(_LEMMA_MARK), skips)
