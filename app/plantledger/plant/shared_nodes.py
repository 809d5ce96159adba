"""The nodes that lists and drawings make for common use: units, numbers and provisional terms."""

from plantledger.ledger import TempTable
from plantledger.rdf.terms import DM, PL, RDF, RDFS
from plantledger.relational import Graph

_CLASSES = (
    *(DM.Property, DM.PropertyQuantification, DM.PropertySpace, DM.ClassOfIndividual),
    *(DM.RealNumber, DM.NumberSpace, DM.ClassOfIdentification, DM.ExpressReal),
)
_DECLARED = (
    *(DM.FunctionalPhysicalObject, DM.MaterializedPhysicalObject),
    *(DM.ArrangedIndividual, DM.WholeLifeIndividual, DM.ActualIndividual),
)


def shared_nodes(graph: Graph) -> str:
    """A bracketed query for their ids, `s`."""
    return f"({graph.members(*_CLASSES)} UNION {graph.pattern('s', p=[PL.provisional, PL.cited])})"


def declarations(graph: Graph, users: object) -> TempTable:
    """The rows of the graph that the triples in `users` cannot do without.

    They describe the shared nodes that those lead to, and say that their tags and items exist.
    """
    db, rows = graph.db, graph.dataset
    shared = db.materialize("shared", f"FROM {shared_nodes(graph)}")
    mentioned = db.materialize("mentioned", f"SELECT DISTINCT unnest([s, p, o]) AS s FROM {users}")
    reached = db.materialize("reached", f"FROM {shared} SEMI JOIN {mentioned} USING (s)")
    # A quantification points at its property, and an identification at its number.
    while reached.append(f"""
        FROM {shared} WHERE s IN (
            SELECT unnest([p, o]) FROM {rows} WHERE s IN (FROM {reached}) UNION ALL
            SELECT s FROM {graph.pairs(DM.hasInput, DM.hasRepresented)} WHERE o IN (FROM {reached})
        ) AND s NOT IN (FROM {reached})
    """):
        pass
    return db.materialize(
        "declarations",
        f"""
        FROM {rows} WHERE s IN (FROM {reached})
        OR s IN (FROM {mentioned}) AND s IN {graph.members(DM.WholeLifeIndividual)} AND (
            p = {graph.id(RDFS.label)} OR p = {graph.id(RDF.type)} AND {graph.among("o", _DECLARED)}
        )
        """,
    )
