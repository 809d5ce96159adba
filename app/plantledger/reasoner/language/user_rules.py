"""Users' rules: the given triples `?rule pl:construct "CONSTRUCT ..."`.

The rules in force are noted in the ledger, each with the prefixes that it was first read with, so
that a later file cannot change what a rule means.
"""

import json
from functools import lru_cache
from typing import NamedTuple

from plantledger.errors import RuleError
from plantledger.ledger import Database
from plantledger.rdf.terms import PL, PREFIXES, Term, abbreviate, is_literal, lexical
from plantledger.reasoner.language.rules import Functions, Rule
from plantledger.reasoner.language.syntax import read_construct

_NOTES = "rules in force"


class UserRule(NamedTuple):
    node: Term
    text: str
    prefixes: tuple[tuple[str, str], ...]


def in_force(db: Database) -> list[UserRule]:
    noted = json.loads(db.meta(_NOTES) or "[]")
    return [UserRule(node, text, tuple(map(tuple, prefixes))) for node, text, prefixes in noted]


def adopt_given(db: Database) -> list[UserRule]:
    """Put in force the rules that the data now states."""
    known = {(rule.node, rule.text): rule for rule in in_force(db)}
    construct = db.value("SELECT id FROM terms WHERE text = ?", [PL.construct])
    stated = db.rows("SELECT DISTINCT s, o FROM given WHERE p = ?", [construct])
    texts = db.texts(id for pair in stated for id in pair) if stated else {}
    rules = []
    for node, query in sorted((texts[s], texts[o]) for s, o in stated):
        if not is_literal(query):
            raise RuleError(f"the pl:construct of {abbreviate(node)} must be a query, in quotes")
        text = lexical(query)
        rules.append(known.get((node, text)) or UserRule(node, text, _prefixes(db, text)))
    db.set_meta(_NOTES, json.dumps(rules))
    return rules


def compiled(rules: list[UserRule], functions: Functions = frozenset()) -> list[Rule]:
    return [part for rule in rules for part in _compiled(rule, functions)]


@lru_cache(maxsize=4096)
def _compiled(rule: UserRule, functions: Functions) -> list[Rule]:
    prefixes = {**PREFIXES, **dict(rule.prefixes)}
    name = abbreviate(rule.node)
    return read_construct(rule.text, name, f"The rule {name} says so.", prefixes, functions)


def _prefixes(db: Database, text: str) -> tuple[tuple[str, str], ...]:
    loaded: dict[str, str] = dict(db.rows("SELECT prefix, iri FROM prefixes ORDER BY added"))
    return tuple(item for item in sorted(loaded.items()) if f"{item[0]}:" in text)
