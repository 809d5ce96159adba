"""Joins neighbouring operations that have no WHERE: clients send one for each triple."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from plantledger.rdf.terms import Term
from plantledger.sparql.operations import Modify, Operation, Pattern


def batched(operations: Iterable[Operation]) -> Iterator[Operation]:
    """Fewer operations with the same effect."""
    for is_data, group in groupby(operations, _is_data):
        run = list(group)
        yield from _joined(op for op in run if isinstance(op, Modify)) if is_data else run


def _is_data(operation: Operation) -> bool:
    return isinstance(operation, Modify) and not operation.where


def _joined(run: Iterable[Modify]) -> Iterator[Modify]:
    """A batch deletes before it inserts, so it ends where a deletion could undo an insertion."""
    delete: list[Pattern] = []
    insert: list[Pattern] = []
    inserted: set[tuple[Term, Term]] = set()
    for modify in run:
        if not inserted.isdisjoint(pattern[:2] for pattern in modify.delete):
            yield Modify(tuple(delete), tuple(insert))
            delete, insert, inserted = [], [], set()
        delete += modify.delete
        insert += modify.insert
        inserted.update(pattern[:2] for pattern in modify.insert)
    yield Modify(tuple(delete), tuple(insert))
