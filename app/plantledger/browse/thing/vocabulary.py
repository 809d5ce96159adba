"""A hash vocabulary: the terms whose IRIs are one address, a `#`, and a name.

A client drops the `#` and the name before it asks, so the address must answer for them all.
"""

from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.reader import Reader
from plantledger.browse.text.blank_nodes import surroundings
from plantledger.rdf.terms import OWL, RDF, RDFS, Term, Triple, is_blank, is_iri, lexical
from plantledger.relational import ASSERTED

_ALL = 10**9
_IN_AXIOMS = (
    *(RDF.first, RDF.rest, RDFS.subClassOf, OWL.equivalentClass, OWL.disjointWith),
    *(OWL.members, OWL.distinctMembers, OWL.intersectionOf, OWL.unionOf, OWL.complementOf),
    *(OWL.onProperty, OWL.annotatedSource),
)


def terms_at(reader: Reader, address: Term) -> list[Term]:
    if not is_iri(address) or "#" in address:
        return []
    return [entry.term for entry in reader.search("", _ALL, within=f"{lexical(address)}#")]


def definitions(reader: Reader, address: Term, terms: list[Term], infer: bool) -> set[Triple]:
    """What holds of the terms, the axioms that mention them, and a graph that has the address.

    The members of a class are data, and are left out.
    """
    triples = set(reader.match(infer=infer, s=terms))
    if isinstance(reader, LedgerReader) and (graph := reader.graph.id(address)):
        triples.update(reader.graph.over(ASSERTED.graph(graph)).match())
    blanks = {o for _, _, o in triples if is_blank(o)} | _axioms_on(reader, terms)
    for s, values in surroundings(reader, blanks, None).items():
        triples.update((s, p, o) for p, objects in values.items() for o in objects)
    return triples


def _axioms_on(reader: Reader, terms: list[Term]) -> set[Term]:
    """The blank nodes of the axioms that name the terms, such as an `owl:AllDisjointClasses`."""
    found: set[Term] = set()
    wanted = set(terms)
    while wanted:
        triples = reader.match(infer=False, p=_IN_AXIOMS, o=wanted)
        wanted = {s for s, _, _ in triples if is_blank(s)} - found
        found |= wanted
    return found
