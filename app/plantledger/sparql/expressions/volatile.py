"""RAND, UUID, STRUUID and BNODE in SQL."""

from dataclasses import replace
from itertools import count

from plantledger.ledger import sql_text
from plantledger.rdf.terms import XSD
from plantledger.relational import expressions as term_sql
from plantledger.sparql.algebra import Call, Extend, Node, Pattern, Select, Variable
from plantledger.sparql.expressions.scope import Kind, Value
from plantledger.sparql.traversal import rewrite, walk

# Fifteen digits of which the last is not 0 are a canonical double.
_FRACTION = "'0.' || lpad(floor(random() * 1e14)::BIGINT::VARCHAR, 14, '0') || '1'"
FRESH = {
    "RAND": Value(term_sql.typed(_FRACTION, sql_text(XSD.double))),
    "UUID": Value("('<urn:uuid:' || uuid() || '>')", Kind.RESOURCE),
    "STRUUID": Value("(uuid()::VARCHAR)", Kind.STRING),
    "BNODE": Value("('_:b' || md5(uuid()::VARCHAR))", Kind.RESOURCE),
}
_MARK = "?.solution"


def named_blank_node(name: Value, mark: Value = FRESH["STRUUID"]) -> Value:
    """`BNODE(name)`, in the solution that has this `mark`."""
    label = f"'_:b' || md5({mark.sql} || {name.term})"
    return Value(f"""CASE WHEN ends_with({name.term}, '"') THEN {label} END""", Kind.RESOURCE)


def with_marked_solutions(select: Select) -> Select:
    """Makes `BNODE(name)` one node throughout a solution, and another in each other solution.

    Below a run of BINDs that calls it, a variable gets a random mark, which each call then takes.
    """
    if not any(map(_names_a_node, walk(select))):
        return select
    numbers = count()

    def marked(node: Node | str) -> Node | str:
        if not isinstance(node, Extend) or not any(map(_names_a_node, walk(node.expression))):
            return node
        pattern, mark = _with_mark(node.pattern, f"{_MARK}{next(numbers)}")
        expression = rewrite(
            node.expression,
            lambda part: Call("BNODE", (*part.arguments, mark)) if _names_a_node(part) else part,
        )
        return replace(node, pattern=pattern, expression=expression)

    return rewrite(select, marked)


def _names_a_node(node: object) -> bool:
    return isinstance(node, Call) and node.function == "BNODE" and len(node.arguments) == 1


def _with_mark(pattern: Pattern, new: Variable) -> tuple[Pattern, Variable]:
    """The pattern with a mark below its BINDs, and the variable of that mark."""
    if not isinstance(pattern, Extend):
        return Extend(pattern, new, Call("STRUUID")), new
    if pattern.variable.startswith(_MARK):
        return pattern, pattern.variable
    inner, mark = _with_mark(pattern.pattern, new)
    return replace(pattern, pattern=inner), mark
