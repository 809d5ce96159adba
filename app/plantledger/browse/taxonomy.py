"""The class hierarchy as pages show it: the most specific classes, and each class once.

The model is the built-in ontologies, such as `dm:`. The library is the classes that users load.
"""

from collections.abc import Collection, Iterable

from plantledger.browse.reader import Reader, by_subject
from plantledger.rdf.terms import DM, OWL, PL, PREFIXES, RDF, RDFS, Term, is_iri
from plantledger.relational import hierarchy
from plantledger.relational.synonyms import dm_class

# True of everything or of nothing, so not worth showing.
TRIVIAL = frozenset({OWL.Thing, OWL.Nothing, OWL.NamedIndividual, RDFS.Resource})

_MODELS = ("rdf", "rdfs", "owl", "xsd", "sh", "skos", "pl", "tpl", "proc", "cls", "mm")
_BUILT_IN = tuple(f"<{PREFIXES[name]}" for name in _MODELS)


def superclasses(reader: Reader, classes: Collection[Term]) -> dict[Term, frozenset[Term]]:
    """The named classes above each, at any height."""
    return {
        below: frozenset(c for c in above if is_iri(c) and c != below) - TRIVIAL
        for below, above in reader.objects(classes, RDFS.subClassOf).items()
    }


def most_specific(reader: Reader, classes: Iterable[Term]) -> list[Term]:
    """Those with none of the others below them: the library's first, then the model's."""
    named = without_equivalents(reader, {c for c in classes if is_iri(c)} - TRIVIAL)
    above = superclasses(reader, named)
    pairs = ((low, high) for low in named for high in above[low])
    lowest = hierarchy.most_specific(named, pairs) - ({DM.Thing} if len(named) > 1 else set())
    return sorted(reader.sorted(lowest), key=lambda c: is_model(reader, c))


def main_types(reader: Reader, things: Collection[Term]) -> dict[Term, Term]:
    """The one class that says best what each thing is, if it has any."""
    described = by_subject(reader.match(s=things, p=[RDF.type]))
    classes = {c for values in described.values() for c in values[RDF.type]}
    superclasses(reader, classes)  # These two fill the cache for all the things at once.
    reader.entries(classes)
    found = {thing: most_specific(reader, described[thing][RDF.type]) for thing in things}
    return {thing: types[0] for thing, types in found.items() if types}


def dm_equivalents(reader: Reader) -> set[Term]:
    """The classes of other namespaces, such as `ompek:`, that are equivalent to a `dm:` class."""
    equals = reader.all_objects(OWL.equivalentClass)
    stated = {c for c in equals if c not in DM and any(other in DM for other in equals[c])}
    return stated.union(*reader.all_objects(PL.classSynonym).values())


def without_equivalents(reader: Reader, classes: Collection[Term]) -> set[Term]:
    """Leaves out aliases, and each class whose `dm:` equivalent is also among them."""
    equals = reader.all_objects(OWL.equivalentClass)
    return {
        c
        for c in without_aliases(reader, classes)
        if c in DM
        or not any(other in DM and other in classes for other in (dm_class(c), *equals.get(c, ())))
    }


def without_aliases(reader: Reader, things: Collection[Term]) -> list[Term]:
    """Leaves out each alias whose canonical name is also among them."""
    canonical = reader.canonical_names(things)
    return [thing for thing in things if canonical.get(thing) not in things]


def is_model(reader: Reader, term: Term) -> bool:
    """Whether a class belongs to the model rather than to the library."""
    equals = reader.all_objects(OWL.equivalentClass).get(term, ())
    return term.startswith(_BUILT_IN) or any(c in DM for c in (dm_class(term), *equals))
