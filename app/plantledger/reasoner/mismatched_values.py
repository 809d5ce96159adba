"""Counts the numbers and times that cannot meet a restriction, as OWL keeps datatypes apart."""

from plantledger.ledger import Database, sql_text
from plantledger.rdf import xsd
from plantledger.rdf.terms import OWL, RDFS, XSD, Term, abbreviate
from plantledger.relational import CLOSURE, TERMS, Graph

_PRIMITIVES = (
    *(XSD.decimal, XSD.double, XSD.float),
    *(XSD.dateTime, XSD.date, XSD.gYearMonth, XSD.gYear),
)
_PRIMITIVE_OF: dict[Term, Term] = {
    name: each.primitive for name, each in xsd.DATATYPES.items() if each.primitive in _PRIMITIVES
}
_ROWS = ", ".join(f"({sql_text(name)}, {sql_text(kind)})" for name, kind in _PRIMITIVE_OF.items())
_DATATYPES = f"(VALUES {_ROWS}) primitives(datatype, kind)"


def mismatched_values(db: Database, since: int = -1) -> list[str]:
    """A note for each property, if its values or its restrictions are newer than a commit."""
    notes = []
    for p, (kinds, added) in _restricted(db).items():
        values = CLOSURE.where(f"p = {p} AND added > {-1 if added > since else since}", "o")
        counts = db.rows(f"""
            SELECT kind, count(*) FROM {values} JOIN {TERMS} ON id = o
            JOIN {_DATATYPES} ON datatype = split_part(text, '"^^', -1) GROUP BY ALL ORDER BY ALL
        """)
        if others := [f"{n:,} {abbreviate(kind)}" for kind, n in counts if kind not in kinds]:
            notes.append(
                f"a restriction on {db.texts([p])[p]} asks for"
                f" {' or '.join(map(abbreviate, kinds))}, so these values cannot meet it:"
                f" {', '.join(others)}; use their datatype in it, or an owl:unionOf of both"
            )
    return notes


def _restricted(db: Database) -> dict[int, tuple[list[Term], int]]:
    """For each property that must have such a value: of which datatypes, and since which commit."""
    graph = Graph(db, CLOSURE)
    graph.ids([OWL.someValuesFrom, OWL.onProperty, RDFS.subClassOf, *_PRIMITIVE_OF])
    rows = db.rows(f"""
        WITH
        built_in AS (
            SELECT id, kind FROM {TERMS} JOIN {_DATATYPES} ON text = datatype
            WHERE {graph.among("id", _PRIMITIVE_OF)}
        ),
        range AS (
            FROM built_in UNION ALL
            SELECT s, kind FROM {graph.pairs(RDFS.subClassOf)} JOIN built_in ON o = id
        )
        SELECT property.o, list(DISTINCT kind ORDER BY kind), max(filler.added)
        FROM {CLOSURE} filler JOIN range ON id = filler.o
        JOIN {graph.pairs(OWL.onProperty)} property USING (s)
        WHERE filler.p = {graph.id(OWL.someValuesFrom)} GROUP BY ALL ORDER BY ALL
    """)
    return {p: (kinds, added) for p, kinds, added in rows}
