"""The casts to XSD datatypes (SPARQL 1.1 Query, 17.5), extended to all times and durations."""

import math
from decimal import ROUND_DOWN, Decimal

from plantledger.rdf import numbers, times, values, xsd
from plantledger.rdf.numbers import DECIMAL, FLOAT, Number, NumericType
from plantledger.rdf.terms import XSD, Term, lexical, literal
from plantledger.rdf.times import Duration, Moment
from plantledger.rdf.values import String, Value, canonical_form, term_of, value_of
from plantledger.sparql.expressions.exact.arguments import ExpressionError, require, truth
from plantledger.sparql.expressions.exact.terms import string

TARGETS = (XSD.string, *sorted(values.VALUED))


def cast(target: Term, term: Term) -> Term:
    if target == XSD.string:
        return term_of(string(canonical_form(term)))
    text = lexical(term_of(_converted(target, term)))
    require(xsd.is_well_formed(target, text))
    return literal(text, target)


def _converted(target: Term, term: Term) -> Value:
    primitive = xsd.DATATYPES[target].primitive
    match value := value_of(term):
        case String(text, ""):
            if (parsed := values.parse(text.strip(" \t\r\n"), target)) is not None:
                return parsed
        case bool() | Number() if target == XSD.boolean:
            return bool(truth(term))
        case bool() if target in numbers.TYPES:
            return Number.parse(str(int(value)), numbers.TYPES[target])
        case Number() if target in numbers.TYPES:
            return _number(value, numbers.TYPES[target])
        case Moment() if primitive in times.LAYOUTS:
            from_date = value.datatype == XSD.date and target != XSD.time
            require(from_date or value.datatype in (XSD.dateTime, primitive))
            return value.cast(primitive)
        case Duration() if target in times.DURATIONS:
            months = 0 if target == XSD.dayTimeDuration else value.months
            seconds = 0 if target == XSD.yearMonthDuration else value.seconds
            return Duration(target, months, seconds)
    raise ExpressionError


def _number(number: Number, type: NumericType) -> Number:
    if type >= FLOAT:
        return number.promoted(type)
    require(number.type < FLOAT or math.isfinite(number.value))
    exact = Decimal(str(number))
    return Number(type, exact if type is DECIMAL else exact.to_integral_value(ROUND_DOWN))
