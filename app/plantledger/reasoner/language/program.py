"""A set of rules, and the order in which they run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Self

from plantledger.model import SHIPPED
from plantledger.rdf.terms import PL, RDF, Term
from plantledger.reasoner.language.rule_files import read_rule_file
from plantledger.reasoner.language.rules import (
    AxiomPredicates,
    Functions,
    InferenceRule,
    is_variable,
)
from plantledger.reasoner.language.withdrawal import without_withdrawn

OWL_RL = SHIPPED / "ontology" / "rules" / "owl-rl.rules"
RDFS = SHIPPED / "ontology" / "rules" / "rdfs.rules"


@dataclass(frozen=True)
class Program:
    rules: tuple[InferenceRule, ...]
    schema: AxiomPredicates

    @classmethod
    def read(cls, files: Sequence[Path], functions: Functions = frozenset()) -> Self:
        rules, schema = [], AxiomPredicates()
        for file in files:
            more_rules, more_schema = _read(file, file.stat().st_mtime_ns, functions)
            rules += more_rules
            schema |= more_schema
        return cls(tuple(without_withdrawn(rule, schema) for rule in rules), schema)

    def extended(self, rules: Iterable[InferenceRule]) -> Self:
        return replace(self, rules=(*self.rules, *rules))

    @cached_property
    def inferences(self) -> list[InferenceRule]:
        """The rules that conclude triples, in the order of their stages."""
        return [rule for stage in self.stages for rule in stage]

    @cached_property
    def stages(self) -> list[list[InferenceRule]]:
        """Rules that read only axioms, so that the rest see all of them; the rest; then `LAST`."""
        rules = [rule for rule in self.rules if rule.head and not rule.covered_by]
        first = [rule for rule in rules if all(each in self.schema for each in rule.body)]
        rest = [rule for rule in rules if rule not in first]
        return [first, *([rule for rule in rest if rule.last == last] for last in (False, True))]

    @cached_property
    def walks(self) -> dict[InferenceRule, int]:
        """The rules that walk a list by a recursive lemma, each with that pattern's index.

        One recursive query runs such a rule to its end, however long the list.
        """
        return {
            rule: number
            for rule in self.stages[0]
            if rule.head and rule.head.lemma and not rule.expressions and not rule.is_transitive
            for number, pattern in enumerate(rule.body)
            if pattern.p == rule.head.p
        }

    @cached_property
    def checks(self) -> list[InferenceRule]:
        """The rules whose matches are contradictions."""
        return [rule for rule in self.rules if not rule.head]

    @cached_property
    def classes(self) -> frozenset[Term]:
        """The classes that rules name."""
        patterns = (pattern for rule in self.rules for pattern in rule.patterns())
        named = {each.o for each in patterns if each.p == RDF.type and not is_variable(each.o)}
        return self.schema.classes | named

    @cached_property
    def constants(self) -> frozenset[Term]:
        named = self.schema.properties | self.schema.classes | {RDF.type, PL.construct}
        return named.union(*(rule.constants() for rule in self.rules))

    def can_run_away(self, rule: InferenceRule) -> bool:
        """False if each conclusion depends on only one fact besides axioms, as in inheritance."""
        data = [pattern for pattern in rule.body if pattern not in self.schema]
        if not rule.head or any(each.target for each in rule.expressions):
            return True
        axioms = (pattern.variables for pattern in rule.body if pattern in self.schema)
        needed = rule.head.variables.difference(*axioms)
        return not any(needed <= pattern.variables for pattern in data)


@cache
def _read(
    file: Path, _modified: int, functions: Functions
) -> tuple[list[InferenceRule], AxiomPredicates]:
    return read_rule_file(file, functions)
