"""What is in a store, for the home page."""

import math
from dataclasses import dataclass

from plantledger.browse.listings.trees import Branch, plant_tree
from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.paging import Page
from plantledger.browse.taxonomy import TRIVIAL, is_model, superclasses, without_equivalents
from plantledger.rdf.terms import RDF, Term, is_iri
from plantledger.relational import ASSERTED, CLOSURE, GIVEN, MODEL

_CLASSES = 10
_GRAPHS = 10


@dataclass(frozen=True)
class Tally:
    term: Term | None
    count: int


@dataclass(frozen=True)
class Overview:
    """`classes` are those with the most members. In `graphs`, None is the default graph.

    `site` is the whole that nearly everything is part of, if there is one. `plant` lists its direct
    parts, or else the roots of the plant tree.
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


def overview(reader: LedgerReader) -> Overview:
    db = reader.graph.db
    sizes = db.rows(f"""
        SELECT g, count(*), sum(count(*)) OVER (), count(*) OVER () FROM {ASSERTED}
        GROUP BY g ORDER BY 2 DESC, g LIMIT {_GRAPHS}
    """)
    terms = reader.graph.terms(g for g, *_ in sizes if g)
    known = GIVEN.plus(CLOSURE.at(0))  # What follows from the model alone is not counted.
    roots = plant_tree(reader).level(reader, None)
    # Spare assemblies are roots too, but far smaller than a plant.
    in_all = sum(root.size for root in roots.items) if roots.last == 1 else math.inf
    site = next((root.term for root in roots.items if root.size > 0.9 * in_all), None)
    plant = plant_tree(reader).level(reader, site) if site else roots
    return Overview(
        commit=db.head(),
        asserted=sizes[0][2] if sizes else 0,
        inferred=db.count(f"SELECT count(*) FROM {CLOSURE} ANTI JOIN {known} USING (s, p, o)"),
        graph_count=sizes[0][3] if sizes else 0,
        graphs=tuple(Tally(terms[g] if g else None, count) for g, count, *_ in sizes),
        site=site,
        plant=Page(plant.items[:_CLASSES], 1, min(plant.total, _CLASSES)),
        classes=_largest_classes(reader),
        vocabularies=tuple(vocabulary.title for vocabulary in reader.active_vocabularies()),
    )


def _largest_classes(reader: LedgerReader) -> tuple[Tally, ...]:
    """The library's classes, or if there are none, the model's."""
    rows = reader.graph.db.rows(f"""
        SELECT o, count(*) FROM {reader.graph.pairs(RDF.type)}
        WHERE s NOT IN (SELECT s FROM {MODEL})
        GROUP BY o ORDER BY 2 DESC, o LIMIT 500
    """)
    terms = reader.graph.terms(id for id, _ in rows)
    counts = {terms[id]: count for id, count in rows if is_iri(terms[id])}
    classes = without_equivalents(reader, counts.keys() - TRIVIAL)
    classes = {c for c in classes if not is_model(reader, c)} or classes
    above = superclasses(reader, classes)
    # A class with just the members of one below it says nothing more.
    classes -= {
        high
        for low in classes
        for high in above[low] & classes
        if counts[high] == counts[low] and low not in above[high]
    }
    ranked = sorted(reader.sorted(classes), key=lambda c: -counts[c])
    return tuple(Tally(c, counts[c]) for c in ranked[:_CLASSES])
