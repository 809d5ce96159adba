"""Users' rules: the given triples `?rule pl:construct "CONSTRUCT ..."`.

The rules in force are kept in the ledger, each with the prefixes that it was first read with, so
that a later file cannot change what a rule means.
"""

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple

from plantledger.errors import Culprit, LimitError, RuleError
from plantledger.ledger import Database, Meta, catalog, skipped
from plantledger.rdf.terms import PL, PREFIXES, Term, abbreviate, is_literal, lexical
from plantledger.reasoner.language.rules import AxiomPredicates, Functions, InferenceRule, Pattern
from plantledger.reasoner.language.syntax import read_construct
from plantledger.reasoner.language.withdrawal import without_withdrawn
from plantledger.relational import GIVEN, Graph, synonyms


class UserRule(NamedTuple):
    node: Term
    text: str
    prefixes: tuple[tuple[str, str], ...]

    @property
    def name(self) -> str:
        return abbreviate(self.node)

    @property
    def key(self) -> str:
        return sha256(f"{self.node} {self.text}".encode()).hexdigest()

    def blamed(self, reason: str) -> Culprit:
        return Culprit(
            "rule", abbreviate(self.node, {**PREFIXES, **dict(self.prefixes)}), self.key, reason
        )


def in_force(db: Database) -> list[UserRule]:
    saved = json.loads(db.meta(Meta.USER_RULES) or "[]")
    return [UserRule(node, text, tuple(map(tuple, prefixes))) for node, text, prefixes in saved]


def adopt_given(db: Database) -> list[UserRule]:
    """Put in force, and return, the rules that the data states, but for the skipped ones."""
    known = {(rule.node, rule.text): rule for rule in in_force(db)}
    stated = Graph(db, GIVEN).match(p=[PL.construct])
    rules = []
    for node, _, query in stated:
        if not is_literal(query):
            raise RuleError(f"the pl:construct of {abbreviate(node)} must be a query, in quotes")
        text = lexical(query)
        rules.append(known.get((node, text)) or UserRule(node, text, _prefixes(db, text)))
    skipped.retain(db, "rule", {rule.key for rule in rules})
    left_out = skipped.keys(db)
    rules = [rule for rule in rules if rule.key not in left_out]
    db.set_meta(Meta.USER_RULES, json.dumps(rules))
    return rules


def compiled(rules: Iterable[UserRule], functions: Functions = frozenset()) -> list[InferenceRule]:
    return [part for rule in rules for part in _compiled(rule, functions)]


@lru_cache(maxsize=4096)
def _compiled(rule: UserRule, functions: Functions) -> list[InferenceRule]:
    prefixes = {**PREFIXES, **dict(rule.prefixes)}
    name = rule.name
    try:
        parts = read_construct(rule.text, name, f"The rule {name} says so.", prefixes, functions)
    except (RuleError, LimitError) as error:
        error.culprits = (rule.blamed(error.message),)
        raise
    return [without_withdrawn(_in_dm(part), AxiomPredicates()) for part in parts]


def _in_dm(rule: InferenceRule) -> InferenceRule:
    """The rule with `dm:` terms for their synonyms, since conclusions are stored under those."""

    def renamed(pattern: Pattern) -> Pattern:
        s, p, o = synonyms.dm_triple(pattern.places)
        return replace(pattern, s=s, p=p, o=o)

    return replace(rule, body=tuple(map(renamed, rule.body)), head=rule.head and renamed(rule.head))


def _prefixes(db: Database, text: str) -> tuple[tuple[str, str], ...]:
    return tuple(item for item in catalog.prefixes(db).items() if f"{item[0]}:" in text)
