"""Counts the OWL axioms that no rule uses, so that nobody takes them as checked."""

from collections.abc import Mapping
from typing import NamedTuple

from plantledger.ledger import Database
from plantledger.rdf.terms import OWL, RDF, RDFS, XSD, Namespace, Term, abbreviate
from plantledger.relational import ASSERTED, TERMS, Dataset, Graph, expressions
from plantledger.relational.paths import closure

_OPENING = "no rule uses these axioms, so they are stored but not checked"
_SWRL = Namespace("http://www.w3.org/2003/11/swrl#")

_UNUSED_PROPERTIES = (
    *(OWL.cardinality, OWL.qualifiedCardinality, OWL.hasSelf, OWL.onProperties),
    *(OWL.disjointUnionOf, OWL.datatypeComplementOf),
    *(XSD.length, XSD.minLength, XSD.maxLength, XSD.pattern, RDF.langRange),
    *(XSD.totalDigits, XSD.fractionDigits),
)
_UNUSED_CLASSES: Mapping[Term, str] = {
    OWL.ReflexiveProperty: "owl:ReflexiveProperty",
    _SWRL.Imp: "SWRL rule",
}
# Up to this number, a minimum says nothing and a maximum has its rules.
_CARDINALITIES: Mapping[Term, int] = {
    OWL.minCardinality: 0,
    OWL.minQualifiedCardinality: 0,
    OWL.maxCardinality: 1,
    OWL.maxQualifiedCardinality: 1,
}
_UNUSED_VALUES = (OWL.topObjectProperty, OWL.bottomObjectProperty, OWL.bottomDataProperty)
# Rules infer what is in these, and nothing from being in them.
_ONLY_SUFFICIENT = (OWL.unionOf, OWL.oneOf)
# Rules infer from being in these, and never that something is.
_ONLY_NECESSARY = (
    *(OWL.allValuesFrom, OWL.complementOf),
    *(OWL.maxCardinality, OWL.maxQualifiedCardinality),
)
_PROPERTIES = (*_UNUSED_PROPERTIES, *_CARDINALITIES, *_ONLY_SUFFICIENT, *_ONLY_NECESSARY)
_OBJECTS = (*_UNUSED_CLASSES, *_UNUSED_VALUES)


class _Kind(NamedTuple):
    """`condition` picks its triples, whose object's text is `text`."""

    name: str
    condition: str


def unused_axioms(db: Database, added: Dataset) -> list[str]:
    """A note on those among some triples, which have just been asserted."""
    graph = Graph(db, ASSERTED)
    graph.ids([*_PROPERTIES, *_OBJECTS])
    wanted = f"{graph.among('p', _PROPERTIES)} OR {graph.among('o', _OBJECTS)}"
    if not db.rows(f"FROM {added} WHERE {wanted} LIMIT 1"):
        return []
    triples = f"{added.where(wanted, 'DISTINCT s, p, o')} JOIN {TERMS} ON id = o"
    kinds = [*_unused(graph), *_unused_on_one_side(graph)]
    columns = ", ".join(f"count(*) FILTER ({kind.condition})" for kind in kinds)
    [counts] = db.rows(f"SELECT {columns} FROM {triples}")
    found = ", ".join(f"{n:,} {kind.name}" for kind, n in zip(kinds, counts, strict=True) if n)
    return [f"{_OPENING}: {found}"] if found else []


def _unused(graph: Graph) -> list[_Kind]:
    number = """try_cast(split_part(text, '"', 2) AS DOUBLE)"""
    on_property = graph.id(OWL.onProperty)
    return [
        *(_Kind(abbreviate(p), f"p = {graph.id(p)}") for p in _UNUSED_PROPERTIES),
        *(
            _Kind(f"{abbreviate(p)} above {most}", f"p = {graph.id(p)} AND {number} > {most}")
            for p, most in _CARDINALITIES.items()
        ),
        *(
            _Kind(name, f"p = {graph.id(RDF.type)} AND o = {graph.id(c)}")
            for c, name in _UNUSED_CLASSES.items()
        ),
        *(
            _Kind(f"restriction on {abbreviate(o)}", f"p = {on_property} AND o = {graph.id(o)}")
            for o in _UNUSED_VALUES
        ),
    ]


def _unused_on_one_side(graph: Graph) -> list[_Kind]:
    parts = graph.pairs(
        *(OWL.intersectionOf, OWL.unionOf, OWL.someValuesFrom, OWL.allValuesFrom),
        *(RDF.first, RDF.rest),
    )
    is_named = f"s IN (SELECT id FROM {TERMS} WHERE {expressions.is_iri('text')})"
    unnamed_parts = f"(FROM {parts} WHERE NOT {is_named})"
    defined = f"SELECT o AS node FROM {parts} WHERE {is_named}"
    defined += f" UNION ALL SELECT unnest([s, o]) FROM {graph.pairs(OWL.equivalentClass)}"

    def is_within(column: str, *predicates: Term) -> str:
        """Whether it is a definition, or at one side of some predicates, or a part of those."""
        starts = f"{defined} UNION ALL {graph.pattern(column, p=predicates)}"
        return f"({is_named} OR s IN {closure(starts, unnamed_parts)})"

    necessary = is_within("o", RDFS.subClassOf, RDFS.domain, RDFS.range, RDF.type)
    sufficient = is_within("s", RDFS.subClassOf)
    return [
        *(
            _Kind(f"{abbreviate(p)} as a superclass", f"p = {graph.id(p)} AND {necessary}")
            for p in _ONLY_SUFFICIENT
        ),
        *(
            _Kind(f"{abbreviate(p)} as a subclass", f"p = {graph.id(p)} AND {sufficient}")
            for p in _ONLY_NECESSARY
        ),
    ]
