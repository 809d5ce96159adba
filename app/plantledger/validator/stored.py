"""Finds the users' shapes among the asserted triples, whatever graphs they are in."""

from plantledger.ledger import QUADS, Database
from plantledger.terms import OWL, RDF, RDFS, SH, Triple
from plantledger.validator.paths import PATH_PREDICATES
from plantledger.validator.shapes import SHAPE_TYPES, TARGET_PREDICATES
from plantledger.validator.tables import among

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
    touched = QUADS.touched(commit - 1, commit)
    marks = db.column(f"""
        WITH touched AS {touched}
        SELECT text FROM terms WHERE id IN (SELECT unnest([p, o]) FROM touched)
        AND starts_with(text, '<{SH.iri}')
        UNION SELECT NULL FROM touched WHERE s IN (FROM shape_nodes)
    """)
    return not {*_MARKS, *SHAPE_TYPES, None}.isdisjoint(marks)


class StoredShapes:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._ids = db.lookup([*_MARKS, *_LINKS, *SHAPE_TYPES])

    def read(self) -> list[Triple]:
        """The shapes graph. Its subjects stay in the temporary table `shapes_read`."""
        db = self._db
        if not db.temporary("shapes_read", f"SELECT s AS node FROM quads WHERE {self._declares}"):
            return []
        db.temporary(
            "shapes_read",
            f"""
            WITH RECURSIVE
                links AS MATERIALIZED (SELECT s, o FROM quads WHERE {self._in("p", _LINKS)}),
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

    @property
    def _declares(self) -> str:
        typed = f"{self._in('p', (RDF.type,))} AND {self._in('o', SHAPE_TYPES)}"
        return f"{self._in('p', _MARKS)} OR {typed}"

    def _in(self, column: str, terms: tuple[str, ...]) -> str:
        return among(column, [0, *(self._ids[term] for term in terms if term in self._ids)])
