"""The nodes that lists and drawings make for common use: units, numbers and provisional terms."""

from plantledger.ledger import TempTable
from plantledger.rdf.terms import DM, PL, RDF, RDFS
from plantledger.readers.plant.statements import COMMON
from plantledger.relational import Graph

_CLASSES = (
    *(DM.Property, DM.PropertyQuantification, DM.PropertySpace),
    *(DM.RealNumber, DM.NumberSpace, DM.ClassOfIdentification, DM.ExpressReal),
)
_ANY_INDIVIDUAL = COMMON["individual"]
_DECLARED = (
    *(DM.FunctionalPhysicalObject, DM.MaterializedPhysicalObject),
    *(DM.ArrangedIndividual, DM.WholeLifeIndividual, DM.ActualIndividual),
)


def shared_nodes(graph: Graph) -> str:
    """A bracketed query for their ids, `s`."""
    marked = graph.pattern("s", p=[PL.provisional, PL.cited])
    return f"({graph.members(*_CLASSES)} UNION {marked} UNION SELECT {graph.id(_ANY_INDIVIDUAL)})"


def declarations(graph: Graph, users: object) -> TempTable:
    """The rows of the graph that say that the tags and items in `users` exist, and name them."""
    return graph.db.materialize(
        "declarations",
        f"""
        FROM {graph.dataset} WHERE s IN (SELECT unnest([s, o]) FROM {users})
        AND s IN {graph.members(DM.WholeLifeIndividual)} AND (
            p = {graph.id(RDFS.label)} OR p = {graph.id(RDF.type)} AND {graph.among("o", _DECLARED)}
        )
        """,
    )


def descriptions(graph: Graph, users: object) -> str:
    """A query for the graph's rows about the shared nodes that each `owner`'s triples lead to."""
    db, rows = graph.db, graph.dataset
    shared = db.materialize("shared", f"FROM {shared_nodes(graph)}")
    mentioned = f"(SELECT owner, unnest([s, p, o]) AS s FROM {users})"
    reached = db.materialize(
        "reached", f"SELECT DISTINCT * FROM {mentioned} SEMI JOIN {shared} USING (s)"
    )
    # A quantification points at its property, and an identification at its number.
    while reached.append(f"""
        FROM (
            SELECT owner, unnest([p, o]) AS s FROM {reached} JOIN {rows} USING (s) UNION ALL
            SELECT owner, t.s FROM {reached} r
            JOIN {graph.pairs(DM.hasInput, DM.hasRepresented)} t ON t.o = r.s
        ) SEMI JOIN {shared} USING (s) EXCEPT FROM {reached}
    """):
        pass
    return f"SELECT owner, t.* FROM {reached} JOIN {rows} t USING (s)"
