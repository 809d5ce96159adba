"""What a class's page adds to a thing's: its place in the hierarchy, attributes, rules, members."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from plantledger.browse.listings.trees import Branch, class_tree
from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.paging import Page
from plantledger.browse.taxonomy import most_specific, superclasses, without_equivalents
from plantledger.browse.thing.constraints import Attribute, ClassRule, constraints
from plantledger.browse.thing.facts import FactGroup
from plantledger.rdf.terms import DM, OWL, RDF, RDFS, Term, is_blank, is_iri
from plantledger.relational import ASSERTED, GIVEN
from plantledger.relational.paths import closure

_CLASS_TYPES = frozenset({OWL.Class, RDFS.Class, DM.Class})
# Facts, as `(predicate, incoming)`, that only a class has.
_CLASS_FACTS = {(RDFS.subClassOf, False), (RDFS.subClassOf, True), (RDF.type, True)}


@dataclass(frozen=True)
class ClassView:
    """`parents` gives the direct supertypes of the class and of each class above it."""

    parents: dict[Term, list[Term]]
    equivalents: tuple[Term, ...]
    subtypes: Page[Branch]
    restrictions: tuple[ClassRule, ...]
    attributes: tuple[Attribute, ...]
    rules: tuple[ClassRule, ...]
    disjoint: tuple[Term, ...]
    members: FactGroup | None


def is_class(types: Sequence[Term], groups: Sequence[FactGroup]) -> bool:
    facts = {(group.predicate, group.incoming) for group in groups}
    return not (_CLASS_TYPES.isdisjoint(types) and _CLASS_FACTS.isdisjoint(facts))


def class_view(reader: LedgerReader, thing: Term, groups: Sequence[FactGroup]) -> ClassView:
    higher = superclasses(reader, [thing])[thing]
    above = superclasses(reader, {thing, *higher})
    equivalents = {c for c in higher if thing in above[c]}
    ancestors = equivalents | without_equivalents(reader, higher - equivalents)
    lineage = [*sorted(ancestors, key=lambda c: (len(above[c]), c)), thing]
    parents = {
        low: most_specific(reader, (c for c in above[low] & ancestors if low not in above[c]))
        for low in reversed(lineage)
        if low not in equivalents
    }
    attributes, rules = constraints(reader, lineage)
    members = next((g for g in groups if g.predicate == RDF.type and g.incoming), None)
    return ClassView(
        parents,
        tuple(reader.sorted(equivalents)),
        class_tree(reader).level(reader, thing),
        _restrictions(reader, lineage),
        tuple(attributes),
        tuple(rules),
        _disjoint(reader, lineage),
        members,
    )


def _restrictions(reader: LedgerReader, lineage: Sequence[Term]) -> tuple[ClassRule, ...]:
    """The asserted OWL restrictions. The model's are left out, as its shapes say the same."""
    openings = {RDFS.subClassOf: "Every member", OWL.equivalentClass: "A member is whatever"}
    rows = reader.graph.over(ASSERTED).match(s=lineage, p=openings)
    rows = sorted((r for r in rows if is_blank(r[2])), key=lambda r: (-lineage.index(r[0]), r))
    # A restriction's phrase has a verb of its own.
    restrictions = {s for s, _, _ in reader.match(s=[o for *_, o in rows], p=[OWL.onProperty])}
    return tuple(
        ClassRule(s, (openings[p], o) if o in restrictions else (openings[p], "is", o))
        for s, p, o in rows
    )


def _disjoint(reader: LedgerReader, lineage: Sequence[Term]) -> tuple[Term, ...]:
    graph = reader.graph
    objects = graph.pattern("o", p=[OWL.disjointWith], s=lineage)
    subjects = graph.pattern("s", p=[OWL.disjointWith], o=lineage)
    rows = graph.select(f"{objects} UNION {subjects}")
    classes = {c for (c,) in rows}
    for group in reader.cached(_disjoint_groups):
        if not group.isdisjoint(lineage):
            classes |= group.difference(lineage)
    return tuple(reader.sorted(without_equivalents(reader, set(filter(is_iri, classes)))))


def _disjoint_groups(reader: LedgerReader) -> list[set[Term]]:
    """The members of each `owl:AllDisjointClasses`."""
    given = reader.graph.over(GIVEN)
    heads = f"""
        SELECT s AS axiom, o AS cell FROM {given.pairs(OWL.members)}
        WHERE s IN {given.members(OWL.AllDisjointClasses)}
    """
    cells = closure(heads, given.pairs(RDF.rest), "cell")
    rows = given.select(f"SELECT axiom, o FROM {cells} JOIN {given.pairs(RDF.first)} ON s = cell")
    groups = defaultdict(set)
    for axiom, member in rows:
        groups[axiom].add(member)
    return list(groups.values())
