"""Fills the templates of CONSTRUCT and of updates with solutions, in SQL."""

import secrets
from collections.abc import Sequence

from plantledger.ledger import sql_text
from plantledger.rdf import terms
from plantledger.rdf.terms import RDF
from plantledger.relational.expressions import is_iri, is_literal, is_triple
from plantledger.sparql.algebra import Place, Variable, is_variable
from plantledger.sparql.operations import Pattern

_NO_GRAPH = "''"


class Templates:
    """For the `sql` of `Solutions` that have these variables."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self._columns = {variable: f"c{number}" for number, variable in enumerate(variables)}
        self._blank_prefix = f"_:u{secrets.token_hex(12)}-"

    def numbered(self, solutions: str) -> str:
        """A query for what `quads` reads. The numbers tell new blank nodes apart."""
        return f"SELECT *, row_number() OVER () AS n FROM ({solutions})"

    def quads(self, patterns: Sequence[Pattern], numbered: object) -> str:
        """A query for the terms `(g, s, p, o)` that are legal RDF. The default graph is NULL."""
        s, p, o, g = (
            f"unnest([{', '.join(self._term(each[place]) for each in patterns)}]::VARCHAR[])"
            for place in range(4)
        )
        untagged = (sql_text(f'"^^{each}') for each in (RDF.langString, RDF.dirLangString))
        return f"""
            SELECT DISTINCT nullif(g, {_NO_GRAPH}) AS g, s, p, o
            FROM (SELECT {g} AS g, {s} AS s, {p} AS p, {o} AS o FROM {numbered})
            WHERE NOT {is_literal("g")} AND NOT {is_literal("s")} AND {is_iri("p")}
              AND NOT ({" OR ".join(map(is_triple, "gsp"))})
              AND {" AND ".join(f"NOT ends_with(o, {suffix})" for suffix in untagged)}
        """

    def _term(self, place: Place | None) -> str:
        if place is None:
            return _NO_GRAPH
        if is_variable(place):
            return self._columns.get(place, "NULL")
        if terms.is_blank(place):
            return f"'{self._blank_prefix}' || n || {sql_text(f'-{place[2:]}')}"
        return sql_text(place)
