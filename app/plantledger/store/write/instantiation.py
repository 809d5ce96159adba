"""Works out the quads that one DELETE or INSERT names, as tables of ids."""

import secrets
from collections.abc import Sequence
from typing import NamedTuple

from plantledger.errors import InputError
from plantledger.ledger import Database, TempTable, stage_texts, stage_triples
from plantledger.rdf import terms
from plantledger.relational.expressions import has_direction, is_triple
from plantledger.sparql.algebra import is_variable
from plantledger.sparql.compiler import Source
from plantledger.sparql.execution import QueryEngine
from plantledger.sparql.execution.templates import Templates
from plantledger.sparql.operations import Modify, Pattern
from plantledger.sparql.results.spool import check_size


class Instances(NamedTuple):
    """`copied` are the inserted quads whose object a variable gave, and so is in canonical form."""

    deleted: TempTable | None
    inserted: TempTable | None
    copied: TempTable | None = None


def from_data(db: Database, modify: Modify) -> Instances:
    fresh = f"_:u{secrets.token_hex(12)}-"

    def staged(quads: Sequence[Pattern]) -> TempTable | None:
        legal = (quad for quad in quads if not terms.is_literal(quad[0]))
        renamed = [
            [fresh + t[2:] if t and terms.is_blank(t) else t for t in quad] for quad in legal
        ]
        return stage_triples(db, renamed) if renamed else None

    return Instances(staged(modify.delete), staged(modify.insert))


def from_solutions(db: Database, modify: Modify, infer: bool, queries: QueryEngine) -> Instances:
    """Answers the WHERE in the open transaction, under a query's limits."""
    assert modify.where
    settings = queries.settings
    source = Source.of(db, infer=infer, plain=settings.plain, clause=modify.dataset)
    groups = (
        modify.delete,
        [pattern for pattern in modify.insert if not is_variable(pattern[2])],
        [pattern for pattern in modify.insert if is_variable(pattern[2])],
    )
    with queries.supervisor.watching(db) as run:
        solutions = queries.solve(modify.where, source, run)
        templates = Templates(solutions.variables)
        numbered = db.materialize("solutions", templates.numbered(solutions.sql))
        filled = [
            db.materialize("filled", templates.quads(group, numbered))
            if group and numbered
            else None
            for group in groups
        ]
        for table in filter(None, filled):
            [(size, is_rdf_12)] = db.rows(f"""
                SELECT sum(strlen(concat(g, s, p, o))),
                       bool_or({is_triple("o")} OR {has_direction("o")}) FROM {table}
            """)
            if is_rdf_12:
                raise InputError("RDF 1.2 triple terms and text directions cannot be stored")
            check_size(size, settings.max_result)
    return Instances(*(stage_texts(db, f"FROM {table}") if table else None for table in filled))
