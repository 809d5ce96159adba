"""Checks a bench against the rules as written, by naive evaluation."""

from functools import cache

from plantledger.rdf.terms import PL, RDF, is_iri, lexical
from plantledger.reasoner import OWL_RL
from plantledger.reasoner.language.program import Program
from plantledger.reasoner.language.user_rules import UserRule, compiled
from plantledger.reasoner.reference import naive


def rules_for(given, files=()):
    users = [UserRule(s, lexical(o), ()) for s, p, o in given if p == PL.construct]
    return Program.read([*files, OWL_RL]).extended(compiled(users)).rules


def visible(facts):
    return {triple for triple in facts.triples if is_iri(triple[1])}


def clashing_rules(rules, facts):
    return {rule.name for rule in rules if not rule.head and any(naive.matches(rule, facts, facts))}


def check_proofs(proofs, given, rules):
    """Each leaf is given, and each step follows from its premises by the rules of its name."""
    helping = [rule for rule in rules if rule.head and rule.head.lemma]
    # A proof shows what a lemma rests on, but not the way along a list.
    lists = {triple for triple in given if triple[1] == RDF.rest}

    @cache
    def follows(triple, name, premises):
        named = [rule for rule in rules if rule.name == name]
        return triple in naive.close([*helping, *named], premises | lists).triples

    def check(proof, proved):
        for premise in proof.premises:
            check(premise, proved)
        if proof.abridged:
            assert proof.triple in proved
        elif proof.rule:
            premises = frozenset(premise.triple for premise in proof.premises)
            assert proof.triple not in premises
            assert follows(proof.triple, proof.rule, premises), proof.as_text()
        else:
            assert proof.triple in given
            assert proof.assertions or proof.in_model
        proved.add(proof.triple)

    assert proofs
    for proof in proofs:
        check(proof, set())
