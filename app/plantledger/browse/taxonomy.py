"""Which classes lie above which, and which are the most specific of some."""

from collections.abc import Collection, Iterable
from functools import singledispatch

from plantledger.browse.graph import Graph
from plantledger.terms import DM, OWL, PREFIXES, RDFS, Term, is_iri

# True of everything or of nothing, so not worth showing.
TRIVIAL = frozenset({OWL.Thing, OWL.Nothing, OWL.NamedIndividual, RDFS.Resource})

_MODELS = ("rdf", "rdfs", "owl", "xsd", "sh", "pl", "tpl", "proc", "cls", "mm")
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
    """Of those that are `owl:sameAs` one another, only the one that was loaded first."""
    first = graph.remembered(_first_names)
    return [thing for thing in things if first.get(thing) not in things]


def later_names(graph: Graph) -> str:
    """A query for `(s, first)`: each thing that has an earlier name, and the earliest."""
    return f"""
        SELECT s, min(o) AS first FROM facts WHERE p = {graph.id(OWL.sameAs)}
        GROUP BY s HAVING min(o) < s
    """


def is_model(graph: Graph, term: Term) -> bool:
    """Whether a class belongs to the data model, as against a reference library."""
    twins = graph.pairs(OWL.equivalentClass).get(term, ())
    return term.startswith(_BUILT_IN) or any(c in DM for c in (term, *twins))


def _first_names(graph: Graph) -> dict[Term, Term]:
    return {later: first for later, first in graph.select(later_names(graph))}  # noqa: C416
