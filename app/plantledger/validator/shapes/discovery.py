"""Finds the users' shapes among the asserted triples, whatever graphs they are in."""

from plantledger.ledger import Database, TempTable
from plantledger.rdf.terms import OWL, RDF, RDFS, SH, Triple
from plantledger.relational import ASSERTED, Dictionary, Graph
from plantledger.relational.dictionary import decoded
from plantledger.relational.paths import closure
from plantledger.validator.shapes.parser import SHAPE_TYPES, TARGET_PREDICATES
from plantledger.validator.shapes.paths import PATH_PREDICATES

# The subject of one of these is part of the shapes graph.
_MARKS = (*TARGET_PREDICATES, SH.parameter)
# The object of one of these is part of the shapes graph if the subject is.
_LINKS = (
    *(SH[name] for name in ("node", "property", "not", "and", "or", "xone", "qualifiedValueShape")),
    *(SH[name] for name in ("path", "in", "languageIn", "ignoredProperties", "target")),
    *(SH[name] for name in ("sparql", "prefixes", "declare", "parameter", "expression")),
    *(SH.validator, SH.nodeValidator, SH.propertyValidator, SH.nodes, SH.filterShape),
    *(*PATH_PREDICATES, RDF.first, RDF.rest, RDF.type, RDFS.subClassOf, OWL.imports),
)


def may_have_changed(db: Database, commit: int, dictionary: Dictionary) -> bool:
    """Whether a commit touched a node that `StoredShapes.watch` saved, or declared a shape."""
    touched = Graph(db, ASSERTED.touched(commit - 1, commit), dictionary)
    matters = f"{_declares_shape(touched)} OR s IN (FROM shape_nodes)"
    return bool(db.rows(f"FROM {touched.dataset} WHERE {matters} LIMIT 1"))


class StoredShapes:
    def __init__(self, db: Database) -> None:
        self._graph = Graph(db, ASSERTED)
        self._graph.ids([*_MARKS, *_LINKS, *SHAPE_TYPES])  # One look-up for them all.
        self._nodes = TempTable(db, "shapes_read")

    def read(self) -> list[Triple]:
        """The shapes graph, sorted."""
        graph, nodes = self._graph, self._nodes
        if not nodes.fill(ASSERTED.where(_declares_shape(graph), "s AS node")):
            return []
        nodes.fill(closure(f"FROM {nodes}", graph.pairs(*_LINKS)))
        triples = ASSERTED.where(f"s IN (FROM {nodes})", "DISTINCT s, p, o")
        return graph.db.rows(f"SELECT s.text, p.text, o.text FROM {decoded(triples)} ORDER BY ALL")

    def watch(self) -> None:
        """Save the nodes of the shapes graph that was just read, for `may_have_changed`."""
        self._graph.db.execute(f"CREATE OR REPLACE TABLE shape_nodes AS FROM {self._nodes}")


def _declares_shape(graph: Graph) -> str:
    graph.ids([*_MARKS, *SHAPE_TYPES, RDF.type])
    typed = f"{graph.among('p', [RDF.type])} AND {graph.among('o', SHAPE_TYPES)}"
    return f"({graph.among('p', _MARKS)} OR {typed})"
