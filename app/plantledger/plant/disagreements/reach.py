"""Finds the things whose disagreements a commit can have changed."""

from collections.abc import Iterator
from typing import NamedTuple

from plantledger.ledger import TempTable
from plantledger.plant.disagreements.scope import ENGINEERING_SHEETS
from plantledger.rdf.terms import DM, OMPEK, OWL, PL, RDF, RDFS, Term
from plantledger.relational import ASSERTED, CLOSURE, Graph
from plantledger.relational.claims import restated, was_restated
from plantledger.relational.query_templates import TemplateRunner

_QUANTITIES = {PL.quantity, PL.property, PL.value, PL.minimum, PL.maximum, PL.unit, PL.siValue}
_INSTALLATIONS = {
    *(OMPEK.temporal_whole_part, OMPEK.beginning, OMPEK.ending, PL.at),
    *(DM.FunctionalPhysicalObject, DM.MaterializedPhysicalObject, DM.ActualIndividual),
}
_CLASSES = {RDFS.subClassOf, PL.filledBy, PL.provisional, PL.cited}
# These change which triples count at all, and are rare.
_EVERYTHING = {OWL.sameAs, PL.withdrawn}
_WATCHED = (*_QUANTITIES, *_INSTALLATIONS, *_CLASSES, *_EVERYTHING, RDF.type)

_POSSESSORS = """
    SELECT s FROM changed WHERE p = {id pl:quantity}
    UNION ALL SELECT s FROM {pl:quantity} WHERE o IN (SELECT s FROM changed)
"""
_WHOLES_AND_EVENTS = """
    SELECT s FROM changed WHERE p IN ({id ompek:temporal_whole_part}, {id pl:at})
    UNION ALL SELECT o FROM changed WHERE p IN ({id ompek:beginning}, {id ompek:ending})
    UNION ALL SELECT s FROM {ompek:temporal_whole_part} WHERE o IN (
        SELECT if(p = {id ompek:temporal_whole_part}, o, s) FROM changed
        UNION ALL SELECT s FROM {*} WHERE p IN ({id ompek:beginning}, {id ompek:ending})
          AND o IN (SELECT s FROM changed WHERE p = {id pl:at})
    )
"""
_MEMBERS = """
    SELECT s FROM {rdf:type} WHERE o IN (
        SELECT unnest([s, o]) FROM changed WHERE p = {id pl:filledBy}
        UNION ALL SELECT s FROM changed
        WHERE p IN ({id rdfs:subClassOf}, {id pl:provisional}, {id pl:cited})
    )
    UNION ALL SELECT s FROM {*} WHERE p IN (SELECT s FROM changed WHERE p = {id pl:provisional})
"""
_TAGS_AND_ITEMS = """
    SELECT s FROM {rdf:type} WHERE s IN (SELECT s FROM changed)
      AND o IN ({id dm:FunctionalPhysicalObject}, {id dm:MaterializedPhysicalObject})
"""


class Reach(NamedTuple):
    """With no table of `things`, it is all of them."""

    things: TempTable | None
    has_registers: bool
    """Whether it can have changed which tags there are, or which of them a register lists."""


def reach(graph: Graph, commit: int) -> Reach:
    """A commit that has nothing to do with plant data takes two small queries."""
    db = graph.db
    graph.ids(_WATCHED)  # One scan finds them all.
    kinds = f"SELECT DISTINCT unnest([p, if(p = {graph.id(RDF.type)}, o, p)]) AS kind"
    sets = (each.touched(commit - 1, commit) for each in (CLOSURE, ASSERTED))
    changed = " UNION ALL ".join(f"SELECT s, p, o FROM {each}" for each in sets)
    [(used, has_lists, has_claims)] = db.rows(f"""
        SELECT (SELECT list(kind) FROM ({kinds} FROM ({changed}))),
            EXISTS {ENGINEERING_SHEETS}, {was_restated(commit)}
    """)
    known = set(used or ())
    touched = {term for term in _WATCHED if graph.id(term) in known}
    if touched & _EVERYTHING:
        return Reach(None, has_lists)
    things = TempTable(db, "reached")
    if parts := list(_parts(touched, has_lists, has_claims, commit)):
        union = TemplateRunner(graph).expand(" UNION ALL ".join(parts))
        things.fill(f"WITH changed AS MATERIALIZED ({changed}) SELECT DISTINCT s FROM ({union})")
    return Reach(things, has_lists and (has_claims or (bool(things) and RDF.type in touched)))


def _parts(touched: set[Term], has_lists: bool, has_claims: bool, commit: int) -> Iterator[str]:
    if touched & _QUANTITIES:
        yield _POSSESSORS
    if touched & _INSTALLATIONS:
        yield _WHOLES_AND_EVENTS
    if has_lists:
        yield _TAGS_AND_ITEMS
        if touched & _CLASSES:
            yield _MEMBERS
        if has_claims:
            yield f"SELECT s FROM {restated(commit)}"
