"""What is in a store, for the home page."""

import math
from dataclasses import dataclass

from plantledger.browse.listings.trees import Branch, plant_tree
from plantledger.browse.paging import Page
from plantledger.browse.reader import Graph
from plantledger.browse.taxonomy import TRIVIAL, is_model, superclasses, without_twins
from plantledger.ledger import FACTS
from plantledger.rdf.terms import RDF, Term, is_iri

_CLASSES = 10
_GRAPHS = 10


@dataclass(frozen=True)
class Tally:
    term: Term | None
    count: int


@dataclass(frozen=True)
class Overview:
    """`classes` are those with the most members. In `graphs`, None is the default graph.

    `plant` is the top of the breakdown, or the level below `site` if nearly all is part of that.
    """

    commit: int
    asserted: int
    inferred: int
    graph_count: int
    graphs: tuple[Tally, ...]
    classes: tuple[Tally, ...]
    vocabularies: tuple[str, ...]
    site: Term | None
    plant: Page[Branch]


def overview(graph: Graph) -> Overview:
    db = graph.db
    sizes = db.rows(f"""
        SELECT g, count(*), sum(count(*)) OVER (), count(*) OVER () FROM quads
        GROUP BY g ORDER BY 2 DESC, g LIMIT {_GRAPHS}
    """)
    terms = graph.terms(g for g, *_ in sizes if g)
    known = f"(FROM given UNION ALL FROM {FACTS.at(0)})"  # What the model implies is part of it.
    roots = plant_tree(graph).level(graph, None)
    # Spare assemblies are roots too, but a plant dwarfs them.
    in_all = sum(root.size for root in roots.items) if roots.last == 1 else math.inf
    site = next((root.term for root in roots.items if root.size > 0.9 * in_all), None)
    plant = plant_tree(graph).level(graph, site) if site else roots
    return Overview(
        commit=db.head(),
        asserted=sizes[0][2] if sizes else 0,
        inferred=db.count(f"SELECT count(*) FROM facts ANTI JOIN {known} USING (s, p, o)"),
        graph_count=sizes[0][3] if sizes else 0,
        graphs=tuple(Tally(terms[g] if g else None, count) for g, count, *_ in sizes),
        site=site,
        plant=Page(plant.items[:_CLASSES], 1, min(plant.total, _CLASSES)),
        classes=_largest_classes(graph),
        vocabularies=tuple(vocabulary.title for vocabulary in graph.vocabularies()),
    )


def _largest_classes(graph: Graph) -> tuple[Tally, ...]:
    """The library's classes, or if there are none, the model's."""
    rows = graph.db.rows(f"""
        SELECT o, count(*) FROM facts
        WHERE p = {graph.id(RDF.type)} AND s NOT IN (SELECT s FROM model)
        GROUP BY o ORDER BY 2 DESC, o LIMIT 500
    """)
    terms = graph.terms(id for id, _ in rows)
    counts = {terms[id]: count for id, count in rows if is_iri(terms[id])}
    classes = without_twins(graph, counts.keys() - TRIVIAL)
    classes = {c for c in classes if not is_model(graph, c)} or classes
    above = superclasses(graph, classes)
    # A class with just the members of one below it says nothing more.
    classes -= {
        high
        for low in classes
        for high in above[low] & classes
        if counts[high] == counts[low] and low not in above[high]
    }
    ranked = sorted(graph.sorted(classes), key=lambda c: -counts[c])
    return tuple(Tally(c, counts[c]) for c in ranked[:_CLASSES])
