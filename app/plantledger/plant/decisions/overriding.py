"""Which statements give a thing its class, its parent, or a value of a property."""

from collections.abc import Sequence

from plantledger.ledger import sql_text
from plantledger.rdf.terms import DM, OMPEK, PREFIXES, RDF, Term
from plantledger.relational import TERMS, Graph, sql

CLASS = RDF.type
PARENT = OMPEK.arrangement_of_individual
INSTALLATION = OMPEK.temporal_whole_part

_CLASSIFYING = (RDF.type, OMPEK.classification)
_PARENTAL = (PARENT, OMPEK.assembly_of_individual, OMPEK.feature_whole_part)
_PARENTAL_RECORDS = (DM.ArrangementOfIndividual, DM.AssemblyOfIndividual, DM.FeatureWholePart)
TO_THING = (DM.hasPossessor, DM.hasClassified, DM.hasPart)
"""How a record refers to the thing that it is about."""
TO_PART = (INSTALLATION, OMPEK.beginning, OMPEK.ending)
"""How a thing refers to an installation, and that to its events."""
VOCABULARY = (
    *(*_CLASSIFYING, *_PARENTAL, *_PARENTAL_RECORDS, *TO_THING, *TO_PART),
    *(DM.hasProperty, DM.hasClassifier, DM.hasWhole),
)

_STANDARD = " OR ".join(f"starts_with(text, {sql_text(f'<{iri}')})" for iri in PREFIXES.values())


def subjects(graph: Graph, listed: Sequence[tuple[Term, Term, Sequence[Term]]]) -> str:
    """The argument of `statements_of` for each thing, property and nodes. Owners count from 0."""
    graph.ids([term for thing, property_, nodes in listed for term in (thing, property_, *nodes)])
    rows = (
        (owner, graph.id(thing), graph.id(property_), node)
        for owner, (thing, property_, nodes) in enumerate(listed)
        for node in graph.ids(nodes) or [0]
    )
    return sql.table("owner, thing, property, node", rows)


def statements_of(graph: Graph, subjects: object) -> str:
    """A query for the graph's rows about each of `subjects`, after its `owner` and a `value`.

    `subjects` has `(owner, thing, property, node)`. A `node` other than 0 is an installation.
    Entity types such as `dm:ActualIndividual` do not count as a class.
    """
    graph.ids(VOCABULARY)
    rows, id = graph.dataset, graph.id
    return f"""
        WITH
        subject AS MATERIALIZED (
            SELECT *, CASE WHEN node > 0 THEN 'node' WHEN property = {id(CLASS)} THEN 'class'
                           WHEN property = {id(PARENT)} THEN 'parent' ELSE 'property' END AS kind
            FROM {subjects}
        ),
        standard AS (
            SELECT id FROM {TERMS} WHERE id IN (
                SELECT o FROM {graph.pairs(*_CLASSIFYING, DM.hasClassifier)}
            ) AND ({_STANDARD})
        ),
        record(owner, node, value) AS (
            SELECT owner, link.s, value.o
            FROM subject JOIN {rows} link ON link.o = thing
            JOIN {rows} type ON type.s = link.s AND type.p = {id(RDF.type)}
            JOIN {rows} value ON value.s = link.s
            WHERE CASE kind
                WHEN 'property' THEN link.p = {id(DM.hasPossessor)} AND type.o = property
                    AND value.p = {id(DM.hasProperty)}
                WHEN 'class' THEN link.p = {id(DM.hasClassified)}
                    AND value.p = {id(DM.hasClassifier)} AND value.o NOT IN (FROM standard)
                WHEN 'parent' THEN link.p = {id(DM.hasPart)} AND value.p = {id(DM.hasWhole)}
                    AND {graph.among("type.o", _PARENTAL_RECORDS)}
            END
            UNION SELECT owner, node, node FROM subject WHERE kind = 'node'
            UNION SELECT owner, o, node FROM subject
            JOIN {graph.pairs(OMPEK.beginning, OMPEK.ending)} ON s = node
        )
        SELECT owner, t.o AS value, t.* FROM subject JOIN {rows} t ON t.s = thing WHERE CASE kind
            WHEN 'property' THEN p = property
            WHEN 'class' THEN {graph.among("p", _CLASSIFYING)} AND o NOT IN (FROM standard)
        END
        UNION SELECT owner, t.s, t.* FROM subject JOIN {rows} t ON t.o = thing
        WHERE kind = 'parent' AND {graph.among("p", _PARENTAL)}
        UNION SELECT owner, value, t.* FROM record JOIN {rows} t ON t.s = node
        UNION SELECT owner, value, t.* FROM record JOIN {rows} t ON t.o = node
    """
