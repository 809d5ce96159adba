"""Turns a filter `a = b` over two relations that share no variable into a hash join."""

from collections.abc import Iterable

from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import Call, Expression
from plantledger.sparql.compiler.blocks import has_exists
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.relation import (
    Column,
    Relation,
    fresh,
    listed,
    name,
)
from plantledger.sparql.compiler.row import Row
from plantledger.sparql.traversal import (
    operand_variables,
)


def equated(
    left: Relation, right: Relation, conditions: Iterable[Expression]
) -> tuple[Expression, Expression] | None:
    """The two sides of a condition `a = b`, where one reads only `left` and one only `right`."""

    def reads_only(expression: Expression, relation: Relation, other: Relation) -> bool:
        read = set(operand_variables(expression))
        return bool(read) and read <= relation.columns.keys() - other.columns.keys()

    for condition in conditions:
        if isinstance(condition, Call) and condition.function in ("=", "SAMETERM"):
            for a, b in (condition.arguments, condition.arguments[::-1]):
                if reads_only(a, left, right) and reads_only(b, right, left):
                    return None if has_exists(condition) else (a, b)
    return None


def keyed(
    context: Context, left: Relation, right: Relation, conditions: Iterable[Expression]
) -> tuple[Relation, Relation]:
    """If the two are `equated`, gives both a new variable on which all such pairs agree."""
    if left.certain & right.certain or not (sides := equated(left, right, conditions)):
        return left, right
    key = fresh("hash")

    def with_key(relation: Relation, expression: Expression) -> Relation:
        row = Row(context, relation)
        # It has the size of an id. The filter drops the pairs that agree only by chance.
        hashed = f"(hash({ex.join_key(ex.value(expression, row))}) >> 33)::INTEGER AS {name(key)}"
        columns = row.relation.columns
        select = f"(SELECT {listed(columns)}, {hashed} FROM {row.table()})"
        return Relation(select, {**columns, key: Column()}, row.relation.rows)

    return with_key(left, sides[0]), with_key(right, sides[1])
