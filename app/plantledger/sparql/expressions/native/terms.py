"""The functions on terms in SQL, and the turning of any operand into a value."""

from plantledger.ledger import sql_text
from plantledger.rdf.numbers import INTEGER, Number
from plantledger.rdf.terms import RDF, Term, is_literal
from plantledger.rdf.values import String, canonical_form, value_of
from plantledger.relational import expressions as term_sql
from plantledger.sparql.expressions.native import numbers, strings
from plantledger.sparql.expressions.native.operands import (
    NO_TAG,
    Guards,
    NotNativeError,
    Numeric,
    Operand,
    Text,
    is_typed,
    matches,
)
from plantledger.sparql.expressions.scope import Kind, Value

_CHARACTER = r"([A-Za-z0-9._~!$&'()*+,;=:@/?-]|%[0-9A-Fa-f]{2})"
_PLAIN_IRI = rf"(https?://[A-Za-z0-9.-]+/|urn:){_CHARACTER}*(#{_CHARACTER}*)?"


def as_value(operand: Operand) -> Value:
    match operand:
        case Value():
            return operand
        case Text(sql, tag):
            plain = Value(sql, Kind.STRING)
            return plain if tag == NO_TAG else Value(f"({plain.term} || {tag})")
        case Numeric():
            return Value(numbers.term_of(operand))
    return _constant(operand)


def _constant(term: Term) -> Value:
    match value_of(term) if term == canonical_form(term) else None:
        case bool(truth):
            return Value(str(truth).lower(), Kind.BOOLEAN)
        case String(text, ""):
            return Value(sql_text(text), Kind.STRING)
        case Number(type, number) if type is INTEGER and -(2**63) < number < 2**63:
            return Value(f"({number:f})::BIGINT", Kind.INTEGER)
    return Value(sql_text(term), Kind.TERM if is_literal(term) else Kind.RESOURCE)


def has_form(mark: str, _guards: Guards, operand: Operand) -> Value:
    """Whether the term's text starts with `mark`, as a blank node's does with `_`."""
    return Value(f"starts_with({as_value(operand).term}, {sql_text(mark)})", Kind.BOOLEAN)


def is_iri(_guards: Guards, operand: Operand) -> Value:
    return Value(_is_iri(as_value(operand).term), Kind.BOOLEAN)


def _is_iri(term: str) -> str:
    return f"({term_sql.is_iri(term)} AND NOT {term_sql.is_triple(term)})"


def same_term(_guards: Guards, a: Operand, b: Operand) -> Value:
    return Value(f"({as_value(a).term} = {as_value(b).term})", Kind.BOOLEAN)


def is_numeric(guards: Guards, operand: Operand) -> Value:
    term = as_value(operand).term
    known = matches(term, numbers.FAITHFUL, numbers.APPROXIMATE)
    guards.assume()
    sql = f"CASE WHEN NOT {is_typed(term)} THEN false WHEN {known} THEN true END"
    return Value(sql, Kind.BOOLEAN)


def string(_guards: Guards, operand: Operand) -> Text:
    if isinstance(operand, Text):
        return Text(operand.sql)
    return string_of(as_value(operand))


def string_of(value: Value) -> Text:
    """NULL for a blank node."""
    if value.kind not in (Kind.TERM, Kind.RESOURCE):
        return Text(f"CAST({value.sql} AS VARCHAR)")
    of_iri = f"WHEN {_is_iri(value.sql)} THEN {value.sql}[2:-2]"
    of_literal = f"WHEN {term_sql.is_literal(value.sql)} THEN {term_sql.literal_lexical(value.sql)}"
    return Text(f"CASE {of_iri} {of_literal if value.kind is Kind.TERM else ''} END")


def language(_guards: Guards, operand: Operand) -> Text:
    term = as_value(operand).term
    tag = f"coalesce(split_part({term_sql.language(term)}, '--', 1), '')"
    return Text(f"CASE WHEN {term_sql.is_literal(term)} THEN {tag} END")


def datatype(_guards: Guards, operand: Operand) -> Value:
    term = as_value(operand).term
    directed = f"{term_sql.has_direction(term)}, {sql_text(RDF.dirLangString)}"
    return Value(f"if({directed}, {term_sql.datatype(term)})", Kind.RESOURCE)


def iri(guards: Guards, operand: Operand, *_base: Operand) -> Value:
    """Only for the commonest kinds of absolute IRI, which need no closer check."""
    if not isinstance(operand, Text):
        raise NotNativeError
    text = strings.simple(guards, operand)
    guards.assume(matches(text, _PLAIN_IRI))
    return Value(f"('<' || {text} || '>')", Kind.RESOURCE)
