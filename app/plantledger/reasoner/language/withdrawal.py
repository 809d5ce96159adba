"""Keeps withdrawn things out of inference, by giving each rule more UNLESS patterns.

A thing is withdrawn if it has `pl:withdrawn`. A store with no such thing pays nothing, since a
pattern that no fact can match is left out of a rule's join.
"""

from dataclasses import replace

from plantledger.rdf.terms import DM, OWL, PL, RDFS
from plantledger.reasoner.language.rules import AxiomPredicates, InferenceRule, Pattern

_MARKS = (PL.withdrawn, DM.hasRecordLogicallyDeleted)
_OTHER_NAMES = (OWL.sameAs, PL.classSynonym, PL.propertySynonym)


def without_withdrawn(rule: InferenceRule, schema: AxiomPredicates) -> InferenceRule:
    """The rule, but with no match in which a thing or a class is withdrawn."""
    if _applies_to_withdrawn(rule):
        return rule
    about_things = [
        pattern
        for pattern in (*rule.body, *filter(None, [rule.head]))
        if not pattern.lemma and (pattern not in schema or pattern.p == RDFS.subClassOf)
    ]
    things = {place for pattern in about_things for place in (pattern.s, pattern.o)}
    things -= {pattern.p for pattern in rule.body}
    unless = (Pattern(name, PL.withdrawn, "?-") for name in rule.variables if name in things)
    return replace(rule, unless=(*rule.unless, *unless))


def _applies_to_withdrawn(rule: InferenceRule) -> bool:
    """Whether it is about withdrawal itself, or restates facts under other names."""
    if any(pattern.p in _MARKS for pattern in (*rule.body, *filter(None, [rule.head]))):
        return True
    return bool(rule.head) and any(pattern.p in _OTHER_NAMES for pattern in rule.body)
