"""Which classes lie above which, and which are the most specific of some."""

from collections.abc import Collection, Iterable
from functools import singledispatch

from plantledger.browse.reader import Graph, by_subject
from plantledger.rdf.terms import DM, OWL, PREFIXES, RDF, RDFS, SKOS, Term, is_iri

# True of everything or of nothing, so not worth showing.
TRIVIAL = frozenset({OWL.Thing, OWL.Nothing, OWL.NamedIndividual, RDFS.Resource})

_MODELS = ("rdf", "rdfs", "owl", "xsd", "sh", "skos", "pl", "tpl", "proc", "cls", "mm")
_BUILT_IN = tuple(f"<{PREFIXES[name]}" for name in _MODELS)


def superclasses(graph: Graph, classes: Collection[Term]) -> dict[Term, frozenset[Term]]:
    """The named classes above each, at any height."""
    return {
        below: frozenset(c for c in above if is_iri(c) and c != below) - TRIVIAL
        for below, above in graph.objects(classes, RDFS.subClassOf).items()
    }


def most_specific(graph: Graph, classes: Iterable[Term]) -> list[Term]:
    """Those with none of the others below them: the library's first, then the model's."""
    named = without_twins(graph, {c for c in classes if is_iri(c)} - TRIVIAL)
    above = superclasses(graph, named)
    covered = {high for low in named for high in above[low] if low not in above.get(high, ())}
    covered |= {DM.Thing} if len(named) > 1 else set()
    return sorted(graph.sorted(named - covered), key=lambda c: is_model(graph, c))


def main_types(graph: Graph, things: Collection[Term]) -> dict[Term, Term]:
    """The one class that says best what each thing is, if it has any."""
    described = by_subject(graph.match(s=things, p=[RDF.type]))
    classes = {c for values in described.values() for c in values[RDF.type]}
    superclasses(graph, classes)  # These two read at once what each thing would ask for in turn.
    graph.entries(classes)
    found = {thing: most_specific(graph, described[thing][RDF.type]) for thing in things}
    return {thing: types[0] for thing, types in found.items() if types}


def twins(graph: Graph) -> set[Term]:
    """The `dm:` classes in other spellings."""
    equals = graph.pairs(OWL.equivalentClass)
    return {c for c in equals if c not in DM and any(twin in DM for twin in equals[c])}


def without_twins(graph: Graph, classes: Collection[Term]) -> set[Term]:
    """Leaves out other spellings of the `dm:` classes among them, and other names of any."""
    equals = graph.pairs(OWL.equivalentClass)
    return {
        c
        for c in once_each(graph, classes)
        if c in DM or not any(twin in DM and twin in classes for twin in equals.get(c, ()))
    }


@singledispatch
def once_each(graph: Graph, things: Collection[Term]) -> list[Term]:
    """Leaves out the other names of the things among them."""
    usual = graph.remembered(_usual_names)
    return [thing for thing in things if usual.get(thing) not in things]


def other_names(graph: Graph) -> str:
    """A query for `(s, usual)`: each thing that goes by another name, and that name.

    It is the first that was loaded of those that are `owl:sameAs`, or for a class without a
    definition, an equivalent one that has a definition.
    """
    defined = f"(SELECT s FROM facts WHERE p = {graph.id(SKOS.definition)})"
    return f"""
        SELECT s, min(o) AS usual FROM (
            SELECT s, o FROM facts WHERE p = {graph.id(OWL.sameAs)} AND o < s UNION ALL
            SELECT s, o FROM facts WHERE p = {graph.id(OWL.equivalentClass)}
                AND o IN {defined} AND s NOT IN {defined}
        ) GROUP BY s
    """


def is_model(graph: Graph, term: Term) -> bool:
    """Whether a class belongs to the data model, as against a reference library."""
    twins = graph.pairs(OWL.equivalentClass).get(term, ())
    return term.startswith(_BUILT_IN) or any(c in DM for c in (term, *twins))


def _usual_names(graph: Graph) -> dict[Term, Term]:
    return {row[0]: row[1] for row in graph.select(other_names(graph))}
