"""ORDER BY, OFFSET and LIMIT."""

from collections.abc import Collection, Sequence

from plantledger.rdf.terms import is_literal
from plantledger.relational import expressions as term_sql
from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import SortKey, Variable
from plantledger.sparql.compiler import scalars
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.relation import (
    RANK,
    Column,
    Form,
    Relation,
    listed,
    name,
    select_list,
)
from plantledger.sparql.compiler.row import Row

_NO_LIMIT = 2**61
# A shortlist has this many rows to spare, for ties. It pays only if it is a small share.
_SPARE_ROWS = 200
_SHORTLIST_SHARE = 0.2


def sliced(
    context: Context,
    relation: Relation,
    order: Sequence[SortKey],
    wanted: Collection[Variable],
    skip: int = 0,
    limit: int | None = None,
) -> Relation:
    """Sort and cut, apart for each value of the parameters. With no `order`, RANK is the order."""
    is_cut = bool(skip) or limit is not None
    skip, limit = min(skip, _NO_LIMIT), _NO_LIMIT if limit is None else min(limit, _NO_LIMIT)
    table, keys = str(relation), [name(RANK)] * (RANK in relation.columns)
    if order:
        if not context.parameters:
            relation = _shortlist(context, relation, order, skip + limit)
        relation, table, keys = _with_keys(context, relation, order)
    columns = relation.keeping({*wanted, *context.keys} - {RANK})
    values = {variable: name(variable) for variable in columns}
    ordering = f"ORDER BY {', '.join(keys)}" if keys else ""
    if partition := ", ".join(map(name, context.keys_of(relation))):
        number = f"row_number() OVER (PARTITION BY {partition} {ordering})"
        table = f"{table} QUALIFY {number} - {skip} BETWEEN 1 AND {limit}"
    else:
        number = f"row_number() OVER ({ordering})"
        table = f"(FROM {table} {ordering} LIMIT {limit} OFFSET {skip})" if is_cut else table
    if keys and RANK in wanted:
        columns[RANK], values[RANK] = Column(), number
    rows = min(relation.rows, limit)
    return Relation(f"(SELECT {select_list(values)} FROM {table})", columns, rows)


def _with_keys(
    context: Context, relation: Relation, order: Sequence[SortKey]
) -> tuple[Relation, str, list[str]]:
    """The relation, a table of it with a column for each sort key, and the items of ORDER BY."""
    row, plain = scalars.prepared(context, relation, [key.expression for key in order])
    computed: list[str] = []
    items = []
    for expression, key in zip(plain, order, strict=True):
        for sql in ex.sort_keys(ex.value(expression, row), row):
            items.append(f"key_{len(computed)} {_direction(key)}")
            computed.append(f"{sql} AS key_{len(computed)}")
    select = f"(SELECT {listed(row.relation.columns)}, {', '.join(computed)} FROM {row.table()})"
    return row.relation, select, items


def _direction(key: SortKey) -> str:
    return "DESC NULLS LAST" if key.descending else "ASC NULLS FIRST"


def _shortlist(
    context: Context, relation: Relation, order: Sequence[SortKey], first: int
) -> Relation:
    """Some rows that include the first by `order`, picked by a key that is quick to compute.

    That key orders ordinary values as the first sort key does. Other values are all kept.
    """
    size, variable = first + _SPARE_ROWS, order[0].expression
    if not isinstance(variable, str) or (column := relation.columns.get(variable)) is None:
        return relation
    if size > relation.rows * _SHORTLIST_SHARE or (column.kind and len(order) == 1):
        return relation
    relation = context.work.settle(relation)
    if size > relation.rows * _SHORTLIST_SHARE or relation.form is Form.QUERY:
        return relation
    row = Row(context, relation)
    if not (key := _quick_key(context, row, variable)):
        return relation
    by_key = f"ORDER BY quick {'DESC' if order[0].descending else 'ASC'} NULLS FIRST"
    columns = listed(relation.columns)
    select = f"""(
        SELECT {columns} FROM (
            SELECT {columns}, {key} AS quick FROM {row.table()} {by_key} LIMIT {size}
        ) QUALIFY quick IS NULL OR rank() OVER (PARTITION BY quick IS NULL {by_key}) <= {first}
    )"""
    shortlist = context.work.store(Relation(select, relation.columns, size))
    # If it is full, ties or values that are not ordinary may go on beyond it.
    return relation if shortlist.rows == size else shortlist


def _quick_key(context: Context, row: Row, variable: Variable) -> str | None:
    """For integers, IRIs or strings without escapes, whichever the variable seems to hold."""
    work, column, value = context.work, row.relation.columns[variable], row.value(variable)
    if value is None or column.kind:
        return value.sql if value and column.kind is ex.Kind.INTEGER else None
    id = work.db.value(f"SELECT {name(variable)} FROM {row.relation} LIMIT 1")
    sample, text = work.source.texts({id})[id] if id and id > 0 else "", value.sql
    if not is_literal(sample):
        return f"CASE WHEN {term_sql.is_iri(text)} THEN rtrim({text}, '>') END"
    if sample.endswith(">"):
        return None
    is_string = f"{term_sql.is_literal(text)} AND NOT ends_with({text}, '>')"
    return f"""CASE WHEN {is_string} AND NOT contains({text}, '\\')
        THEN split_part({text}, '"', 2) END"""
