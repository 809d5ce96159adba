"""The answer to a query as one table, whatever the query's form."""

from dataclasses import dataclass
from itertools import islice

from plantledger.sparql.results import Answer, Row


@dataclass(frozen=True)
class Results:
    """`rows` are the first rows of the answer. If `is_cut`, there are more."""

    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    is_cut: bool


def results(answer: Answer, limit: int) -> Results:
    try:
        with answer.open() as stream:
            columns, rows = answer.rows(stream)
            first = tuple(islice(rows, limit + 1))
    finally:
        answer.discard()
    return Results((*columns,), first[:limit], len(first) > limit)
