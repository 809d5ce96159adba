"""Other names for the terms of ISO 15926-2, such as `ompek:physical_object`.

The closure has each conclusion under its `dm:` name only, since a copy for every namespace would
multiply its size. The copies are a view, for a namespace that the store uses or a reader asks in.
"""

from collections.abc import Collection, Iterable

from plantledger import model
from plantledger.ledger import Database, Meta
from plantledger.rdf.terms import OWL, PL, RDF, RDFS, Term, Triple
from plantledger.relational import sql
from plantledger.relational.datasets import MODEL, Dataset
from plantledger.relational.graph import Graph


def namespace_of(term: Term) -> str | None:
    """The aligned namespace that an IRI is in."""
    return next((each for each in model.aligned_namespaces() if term.startswith(each, 1)), None)


def dm_class(term: Term) -> Term:
    """The `dm:` class that a synonym stands for. Any other term is returned as it is."""
    namespace = namespace_of(term)
    return model.synonyms(namespace).classes.get(term, term) if namespace else term


def dm_property(term: Term) -> Term:
    """The `dm:` attribute that a synonym stands for. Any other term is returned as it is."""
    namespace = namespace_of(term)
    return model.synonyms(namespace).properties.get(term, term) if namespace else term


def dm_term(term: Term) -> Term:
    """For a name out of context. A direct property stays, and otherwise a class is preferred."""
    if not namespace_of(term) or term in model.direct_properties():
        return term
    return dm_property(dm_class(term))


def dm_triple(triple: Triple) -> Triple:
    """The triple under which the closure has what this one says."""
    s, p, o = triple
    if p in (RDF.type, RDFS.subClassOf, OWL.equivalentClass):
        return dm_class(s), p, dm_class(o)
    if p in (RDFS.domain, RDFS.range):
        return dm_property(s), p, dm_class(o)
    if p in (RDFS.subPropertyOf, OWL.equivalentProperty):
        return dm_property(s), p, dm_property(o)
    return s, dm_property(p), o


def names_in(namespaces: Iterable[str]) -> set[Term]:
    tables = map(model.synonyms, namespaces)
    return {name for each in tables for name in (*each.classes, *each.properties)}


def names_of(vocabularies: Iterable[model.Vocabulary]) -> set[Term]:
    namespaces = {namespace for each in vocabularies for namespace in each.namespaces}
    return names_in(namespaces.intersection(model.aligned_namespaces()))


def synonyms_in_use(db: Database) -> set[Term]:
    """The synonyms of each namespace that the data uses, or that was requested."""
    active = (db.meta(Meta.ACTIVE_VOCABULARIES) or "").split()
    return names_of(model.vocabularies()[name] for name in active)


def with_synonyms(graph: Graph, names: Collection[Term]) -> Dataset:
    """The graph's triples, and each again under those of the `names` that are synonyms.

    A synonym replaces a subject, a predicate, and the object of `rdf:type` or of an axiom.
    """
    triples = graph.dataset
    pairs = {
        (dm, name) for name in names for dm in (dm_class(name), dm_property(name)) if dm != name
    }
    if not pairs:
        return triples
    graph.ids({term for pair in pairs for term in pair})
    ids = [(graph.id(dm), graph.id(name)) for dm, name in pairs if graph.id(name)]
    other = sql.table("term, name", sorted(ids))
    axiom = f"p IN {graph.over(MODEL).pattern('o', p=[PL.readInObjectOf])}"
    return Dataset(f"""(
        SELECT s, p, o FROM {triples} UNION ALL (
            FROM (
                SELECT name AS s, p, o FROM {triples} JOIN {other} ON s = term
                UNION ALL SELECT s, name, o FROM {triples} JOIN {other} ON p = term
                UNION ALL SELECT s, p, name FROM {triples} JOIN {other} ON o = term WHERE {axiom}
                UNION ALL SELECT a.name, p, b.name FROM {triples}
                JOIN {other} a ON s = a.term JOIN {other} b ON o = b.term
            )
            EXCEPT SELECT s, p, o FROM {triples}
        )
    )""")
