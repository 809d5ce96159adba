"""RAND, UUID, STRUUID and BNODE in SQL."""

from plantledger.ledger import sql_text
from plantledger.rdf.terms import XSD
from plantledger.relational import expressions as term_sql
from plantledger.sparql.expressions.scope import UNBOUND, Kind, Scope, Value

# Fifteen digits of which the last is not 0 are a canonical double.
_FRACTION = "'0.' || lpad(floor(random() * 1e14)::BIGINT::VARCHAR, 14, '0') || '1'"
FRESH = {
    "RAND": Value(term_sql.typed(_FRACTION, sql_text(XSD.double))),
    "UUID": Value("('<urn:uuid:' || uuid() || '>')", Kind.RESOURCE),
    "STRUUID": Value("(uuid()::VARCHAR)", Kind.STRING),
    "BNODE": Value("('_:b' || md5(uuid()::VARCHAR))", Kind.RESOURCE),
}


def named_blank_node(name: Value, scope: Scope) -> Value:
    """One for each name, solution and query. Blank nodes that were just made are left out."""
    values = (
        scope.id(each) or _unless_blank(scope.value(each)) for each in sorted(scope.variables)
    )
    parts = ", ".join([sql_text(scope.options.now), name.term, *values])
    label = f"'_:b' || md5(concat_ws(' ', {parts}))"
    return Value(f"""CASE WHEN ends_with({name.term}, '"') THEN {label} END""", Kind.RESOURCE)


def _unless_blank(value: Value | None) -> str:
    term = (value or UNBOUND).term
    return f"CASE WHEN NOT {term_sql.is_blank(term)} THEN {term} END"
