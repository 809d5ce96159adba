"""Which synonyms of `dm:` terms a query asks for. See `relational.synonyms` for what they are."""

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

from plantledger import model
from plantledger.rdf.paths import ComplexPath, PropertyPath, predicates
from plantledger.rdf.terms import OWL, RDF, RDFS, Term, is_literal, lexical
from plantledger.relational import synonyms
from plantledger.sparql.algebra import (
    InGraph,
    Node,
    PathPattern,
    Select,
    Service,
    TriplePattern,
    is_variable,
)
from plantledger.sparql.traversal import walk, with_children

_OF_CLASSES = {RDF.type, RDFS.subClassOf, OWL.equivalentClass}
_AXIOMS = {
    *(RDFS.subClassOf, OWL.equivalentClass, OWL.disjointWith, RDFS.domain, RDFS.range),
    *(RDFS.subPropertyOf, OWL.equivalentProperty),
}
_KINDS_OF_TERM = {OWL.Class, RDFS.Class, RDF.Property, OWL.ObjectProperty, OWL.DatatypeProperty}


def visible_to(select: Select, bound: Iterable[Term], in_use: Callable[[], set[Term]]) -> set[Term]:
    """The synonyms that a query asks for, and those in use if it lists classes or properties."""
    return asked_for(select, bound) | (in_use() if lists_terms(select) else set())


def lists_terms(select: Select) -> bool:
    """Whether a pattern of the query ranges over classes or properties."""
    return any(map(_lists_terms, walk(select)))


def asked_for(select: Select, bound: Iterable[Term] = ()) -> set[Term]:
    """All the synonyms of each namespace that the query, or a term bound in it, mentions.

    A direct property is no synonym, so it counts only where it is used as a class.
    """
    parts = list(walk(select))
    terms = {*bound, *(part for part in parts if isinstance(part, str))}
    terms.update(*(predicates(part.path) for part in parts if isinstance(part, PathPattern)))
    namespaces = set(filter(None, map(_namespace_in, terms)))
    if not namespaces:
        return set()
    terms = terms.difference(model.direct_properties()).union(_as_classes(parts))
    return synonyms.names_in(set(filter(None, map(_namespace_in, terms))))


def in_dm(select: Select) -> Select:
    """The query with `dm:` terms for the synonyms in its patterns, for a store without the view."""

    def renamed(node: Any) -> Any:
        match node:
            case InGraph() | Service():  # Nothing is inferred there.
                return node
            case TriplePattern(s, p, o):
                return TriplePattern(*synonyms.dm_triple((s, p, o)))
            case PathPattern(s, path, o):
                if _OF_CLASSES.intersection(predicates(path)):
                    s, o = synonyms.dm_class(s), synonyms.dm_class(o)
                return PathPattern(s, _path_in_dm(path), o)
        return with_children(node, renamed)

    return with_children(select, renamed) if asked_for(select) else select


def _lists_terms(part: Node | str) -> bool:
    if not isinstance(part, TriplePattern | PathPattern):
        return False
    steps = _steps(part)
    if RDF.type in steps and (is_variable(part.o) or part.o in _KINDS_OF_TERM):
        return True
    return any(is_variable(step) or step in _AXIOMS for step in steps)


def _steps(pattern: TriplePattern | PathPattern) -> Collection[Term]:
    return [pattern.p] if isinstance(pattern, TriplePattern) else [*predicates(pattern.path)]


def _namespace_in(term: Term) -> str | None:
    """A string counts too, as in `STRSTARTS(STR(?class), "http://ompek.org#")`."""
    if is_literal(term):
        text = lexical(term)
        return next((each for each in model.aligned_namespaces() if each[:-1] in text), None)
    return synonyms.namespace_of(term)


def _as_classes(parts: Iterable[Node | str]) -> Iterator[Term]:
    for part in parts:
        if isinstance(part, TriplePattern | PathPattern) and _OF_CLASSES.intersection(_steps(part)):
            yield from (part.s, part.o)


def _path_in_dm(path: PropertyPath) -> PropertyPath:
    if isinstance(path, ComplexPath):
        return ComplexPath(path.kind, tuple(map(_path_in_dm, path.steps)))
    return synonyms.dm_property(path)
