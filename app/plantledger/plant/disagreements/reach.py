"""Finds the things whose disagreements a commit can have changed."""

from typing import NamedTuple

from plantledger.ledger import TempTable
from plantledger.plant.disagreements.scope import ENGINEERING_SHEETS
from plantledger.rdf.terms import DM, OMPEK, OWL, PL, RDF, RDFS
from plantledger.relational import ASSERTED, CLOSURE, Graph, sql
from plantledger.relational.claims import restated, was_restated
from plantledger.relational.query_templates import TemplateRunner

_QUANTITIES = {PL.quantity, PL.property, PL.value, PL.minimum, PL.maximum, PL.unit, PL.siValue}
_PERIODS = {OMPEK.temporal_whole_part, OMPEK.beginning}
_INSTALLATIONS = {*_PERIODS, OMPEK.ending, PL.at}
_OBJECTS = {DM.FunctionalPhysicalObject, DM.MaterializedPhysicalObject}
_ROLES = {*_OBJECTS, DM.ActualIndividual}
_CLASSES = {RDFS.subClassOf, PL.filledBy, PL.provisional, PL.cited}
# These change which triples count at all, and are rare.
_EVERYTHING = {OWL.sameAs, PL.withdrawn}
_WATCHED = (*_QUANTITIES, *_INSTALLATIONS, *_ROLES, *_CLASSES, *_EVERYTHING, RDF.type)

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
    UNION ALL SELECT s FROM changed WHERE p = {id rdf:type}
    UNION ALL SELECT unnest([s, o]) FROM changed WHERE p = {id ompek:arrangement_of_individual}
    UNION ALL SELECT o FROM {ompek:arrangement_of_individual}
    WHERE s IN (SELECT s FROM changed WHERE p IN ({id rdf:type}, {id rdfs:label}))
"""


class Reach(NamedTuple):
    """With no table of `things`, it is all of them."""

    things: TempTable | None
    has_registers: bool
    """Whether it can have changed which tags there are, or which of them a register lists."""


def reach(graph: Graph, commit: int) -> Reach:
    """A commit that has nothing to do with plant data takes a look-up and two small queries."""
    graph.ids(_WATCHED)
    sets = (each.touched(commit - 1, commit) for each in (CLOSURE, ASSERTED))
    union = " UNION ALL ".join(f"SELECT s, p, o FROM {each}" for each in sets)
    # As a table, so that the planner knows how small it is.
    changed = f"WITH changed AS NOT MATERIALIZED (FROM {graph.db.materialize('changed', union)})"
    kinds = f"list(DISTINCT if(p = {graph.id(RDF.type)}, o, p))"
    predicates = sql.id_list(graph.ids([RDF.type, *_PERIODS]))
    [(*lists, has_lists, has_claims)] = graph.db.rows(f"""
        {changed} SELECT (SELECT {kinds} || list(DISTINCT p) FROM changed), (
            SELECT {kinds} FROM {CLOSURE} WHERE p IN {predicates} AND s IN (SELECT s FROM changed)
        ), EXISTS {ENGINEERING_SHEETS}, {was_restated(commit)}
    """)
    # The properties and classes that came or went, and those that their subjects have.
    touched, held = ({term for term in _WATCHED if graph.id(term) in (ids or ())} for ids in lists)
    if touched & _EVERYTHING:
        return Reach(None, has_lists)
    has_objects = has_lists and bool((held | touched) & _OBJECTS)
    due = {
        _POSSESSORS: touched & _QUANTITIES,
        _WHOLES_AND_EVENTS: touched & _INSTALLATIONS or (touched & _ROLES and held & _PERIODS),
        _TAGS_AND_ITEMS: has_objects,
        _MEMBERS: has_lists and touched & _CLASSES,
        f"SELECT s FROM {restated(commit)}": has_lists and has_claims,
    }
    things = TempTable(graph.db, "reached")
    if parts := " UNION ALL ".join(part for part in due if due[part]):
        things.fill(f"{changed} SELECT DISTINCT s FROM ({TemplateRunner(graph).expand(parts)})")
    return Reach(things, (has_lists and has_claims) or (has_objects and RDF.type in touched))
