"""Finds the users' shapes among the asserted triples, whatever graphs they are in."""

from collections.abc import Iterable, Mapping

from plantledger.ledger import QUADS, Database
from plantledger.rdf.terms import OWL, RDF, RDFS, SH, Term, Triple
from plantledger.relational.sql import among
from plantledger.validator.incremental import findings_table as kept
from plantledger.validator.shapes.parser import SHAPE_TYPES, TARGET_PREDICATES
from plantledger.validator.shapes.paths import PATH_PREDICATES

_MARKS = (*TARGET_PREDICATES, SH.parameter)  # These make their subject part of a shapes graph,
_LINKS = (  # and these their object, if their subject is.
    *(SH[name] for name in ("node", "property", "not", "and", "or", "xone", "qualifiedValueShape")),
    *(SH[name] for name in ("path", "in", "languageIn", "ignoredProperties", "target")),
    *(SH[name] for name in ("sparql", "prefixes", "declare", "parameter", "expression")),
    *(SH.validator, SH.nodeValidator, SH.propertyValidator, SH.nodes, SH.filterShape),
    *(*PATH_PREDICATES, RDF.first, RDF.rest, RDF.type, RDFS.subClassOf, OWL.imports),
)


def may_have_changed(db: Database, commit: int) -> bool:
    """Whether a commit touched the shapes graph that is watched, or may have added to it."""
    declares = _declares(kept.ids(db, {*_MARKS, *SHAPE_TYPES, RDF.type}))
    touched = QUADS.touched(commit - 1, commit)
    return bool(db.rows(f"FROM {touched} WHERE {declares} OR s IN (FROM shape_nodes) LIMIT 1"))


class StoredShapes:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._ids = db.lookup([*_MARKS, *_LINKS, *SHAPE_TYPES])

    def read(self) -> list[Triple]:
        """The shapes graph. Its subjects stay in the temporary table `shapes_read`."""
        db, ids = self._db, self._ids
        if not db.temporary("shapes_read", f"SELECT s AS node FROM quads WHERE {_declares(ids)}"):
            return []
        db.temporary(
            "shapes_read",
            f"""
            WITH RECURSIVE
                links AS MATERIALIZED (SELECT s, o FROM quads WHERE {_in("p", _LINKS, ids)}),
                found(node) AS (FROM shapes_read UNION SELECT o FROM found JOIN links ON s = node)
            FROM found
            """,
        )
        return db.rows("""
            SELECT s.text, p.text, o.text
            FROM (SELECT DISTINCT s, p, o FROM quads WHERE s IN (FROM shapes_read)) q
            JOIN terms s ON s.id = q.s JOIN terms p ON p.id = q.p JOIN terms o ON o.id = q.o
            ORDER BY ALL
        """)

    def watch(self) -> None:
        """Remember the subjects of the shapes graph as it was just read."""
        self._db.execute("CREATE OR REPLACE TABLE shape_nodes AS FROM shapes_read")


def _declares(ids: Mapping[Term, int]) -> str:
    typed = f"{_in('p', (RDF.type,), ids)} AND {_in('o', SHAPE_TYPES, ids)}"
    return f"({_in('p', _MARKS, ids)} OR {typed})"


def _in(column: str, terms: Iterable[Term], ids: Mapping[Term, int]) -> str:
    return among(column, [0, *(ids[term] for term in terms if term in ids)])
