"""Finds which plant each tag of the store was listed in."""

from collections import defaultdict

from plantledger.rdf.terms import Namespace, Term, is_literal, lexical
from plantledger.readers.plant.library import ReferenceLibrary
from plantledger.readers.plant.resolver import property_iri
from plantledger.readers.plant.tags import HEADINGS, Plant
from plantledger.relational import Graph


def stored_plants(graph: Graph, library: ReferenceLibrary, base: Namespace) -> dict[Term, Plant]:
    ways = {property_iri(base, heading): way for heading, way in HEADINGS.items()} | {
        entry.iri: way
        for heading, way in HEADINGS.items()
        for entry in library.properties.find(heading)
    }
    names = defaultdict(list)
    for tag, property_, name in sorted(graph.match(p=list(ways))):
        if tag in base and is_literal(name):
            names[tag].append((ways[property_], lexical(name)))
    return {tag: Plant(tuple(each)) for tag, each in names.items()}
