"""Casts to numbers in SQL, from the strings and numbers whose text needs no change."""

from plantledger.rdf import xsd
from plantledger.rdf.terms import XSD, Term
from plantledger.sparql.expressions.native import numbers
from plantledger.sparql.expressions.native.operands import (
    ALWAYS,
    NEVER,
    Guards,
    Numeric,
    Operand,
    matches,
)
from plantledger.sparql.expressions.native.terms import as_value

SOURCES = {
    XSD.integer: (f'"{numbers.WHOLE}"', numbers.INTEGERS),
    XSD.decimal: (f'"{numbers.FRACTIONAL}"', numbers.FIXED_POINT),
    XSD.double: (f'"{xsd.FINITE_NUMBER}"', numbers.FIXED_POINT, numbers.DOUBLES),
}


def to_number(target: Term, guards: Guards, operand: Operand) -> Numeric:
    term = as_value(operand).term
    guards.assume(matches(term, *SOURCES[target]))
    if target == XSD.double:
        return Numeric("NULL", 0, numbers.double_of(term), ALWAYS)
    exact = numbers.fixed_point_of(term)
    is_integer = ALWAYS if target == XSD.integer else NEVER
    return Numeric(exact, numbers.PLACES, f"{exact}::VARCHAR::DOUBLE", NEVER, is_integer)
