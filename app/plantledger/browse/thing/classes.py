"""What a class's page adds to a thing's: its place in the hierarchy, attributes, rules, members."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from plantledger.browse.facts import FactGroup
from plantledger.browse.listings.trees import Branch, class_tree
from plantledger.browse.paging import Page
from plantledger.browse.reader import Graph
from plantledger.browse.taxonomy import most_specific, superclasses, without_twins
from plantledger.browse.thing.constraints import Attribute, ClassRule, constraints
from plantledger.rdf.terms import DM, OWL, RDF, RDFS, Term, is_blank, is_iri

_CLASS_TYPES = frozenset({OWL.Class, RDFS.Class, DM.Class})
_SIGNS = {(RDFS.subClassOf, False), (RDFS.subClassOf, True), (RDF.type, True)}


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
    signs = {(group.predicate, group.incoming) for group in groups}
    return not (_CLASS_TYPES.isdisjoint(types) and _SIGNS.isdisjoint(signs))


def class_view(graph: Graph, thing: Term, groups: Sequence[FactGroup]) -> ClassView:
    higher = superclasses(graph, [thing])[thing]
    above = superclasses(graph, {thing, *higher})
    equivalents = {c for c in higher if thing in above[c]}
    ancestors = equivalents | without_twins(graph, higher - equivalents)
    lineage = [*sorted(ancestors, key=lambda c: (len(above[c]), c)), thing]
    parents = {
        low: most_specific(graph, (c for c in above[low] & ancestors if low not in above[c]))
        for low in reversed(lineage)
        if low not in equivalents
    }
    attributes, rules = constraints(graph, lineage)
    members = next((g for g in groups if g.predicate == RDF.type and g.incoming), None)
    return ClassView(
        parents,
        tuple(graph.sorted(equivalents)),
        class_tree(graph).level(graph, thing),
        _restrictions(graph, lineage),
        tuple(attributes),
        tuple(rules),
        _disjoint(graph, lineage),
        members,
    )


def _restrictions(graph: Graph, lineage: Sequence[Term]) -> tuple[ClassRule, ...]:
    """What OWL says of every member. The shapes already tell what the model's own axioms say."""
    openings = {RDFS.subClassOf: "Every member", OWL.equivalentClass: "A member is whatever"}
    rows = graph.select(f"""
        SELECT DISTINCT s, p, o FROM quads
        WHERE {graph.among("s", lineage)} AND {graph.among("p", openings)}
    """)
    rows = sorted((r for r in rows if is_blank(r[2])), key=lambda r: (-lineage.index(r[0]), r))
    # A restriction brings its own verb.
    restrictions = {s for s, _, _ in graph.match(s=[o for *_, o in rows], p=[OWL.onProperty])}
    return tuple(
        ClassRule(s, (openings[p], o) if o in restrictions else (openings[p], "is", o))
        for s, p, o in rows
    )


def _disjoint(graph: Graph, lineage: Sequence[Term]) -> tuple[Term, ...]:
    pairs, among = f"FROM facts WHERE p = {graph.id(OWL.disjointWith)}", graph.among
    rows = graph.select(f"""
        SELECT o {pairs} AND {among("s", lineage)} UNION SELECT s {pairs} AND {among("o", lineage)}
    """)
    classes = {c for (c,) in rows}
    for group in graph.remembered(_disjoint_groups):
        if not group.isdisjoint(lineage):
            classes |= group.difference(lineage)
    return tuple(graph.sorted(without_twins(graph, set(filter(is_iri, classes)))))


def _disjoint_groups(graph: Graph) -> list[set[Term]]:
    """The members of each `owl:AllDisjointClasses`."""
    is_group = f"p = {graph.id(RDF.type)} AND o = {graph.id(OWL.AllDisjointClasses)}"
    rows = graph.select(f"""
        WITH RECURSIVE
        rests AS MATERIALIZED (SELECT s, o FROM given WHERE p = {graph.id(RDF.rest)}),
        cells(axiom, cell) AS (
            SELECT s, o FROM given
            WHERE p = {graph.id(OWL.members)} AND s IN (SELECT s FROM given WHERE {is_group})
            UNION SELECT axiom, o FROM cells JOIN rests ON s = cell
        )
        SELECT axiom, o FROM cells JOIN given ON s = cell AND p = {graph.id(RDF.first)}
    """)
    groups = defaultdict(set)
    for axiom, member in rows:
        groups[axiom].add(member)
    return list(groups.values())
