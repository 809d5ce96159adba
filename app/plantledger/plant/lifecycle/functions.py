"""The functions that the life-cycle rules call.

The rules store each scale's conversion as a literal, "factor offset unit". So Pint, which is slow
to load, is needed for a new scale but not for a new number.
"""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction

from plantledger.plant.lifecycle import times
from plantledger.rdf import xsd
from plantledger.rdf.terms import PL, XSD, Term, is_literal, lexical, literal
from plantledger.units import conversion as units
from plantledger.units import dimensions

_NUMBER = re.compile(xsd.FINITE_NUMBER, re.ASCII)
# Exact arithmetic on a longer number, or on an exponent of four digits, could take minutes.
_TOO_LARGE = re.compile(r"\d{401}|[eE][+-]?\d{4}")
_DIFFERENCE = re.compile(
    r"(?i)diff|delta|Δ|∆|stress|\b(dp|drop|loss|rise|margin|offset|draft|draught)\b"
)


def is_number(term: Term) -> bool:
    """Whether a literal of any datatype reads as a finite number."""
    text = lexical(term).strip()
    return is_literal(term) and bool(_NUMBER.fullmatch(text)) and not _TOO_LARGE.search(text)


def conversion(unit: Term) -> Term | None:
    known = units.conversion(lexical(unit)) if is_literal(unit) else None
    return literal(" ".join(map(str, known))) if known else None


def is_unit(unit: Term) -> bool:
    return conversion(unit) is not None


def si_unit(conversion: Term) -> Term:
    return literal(lexical(conversion).rpartition(" ")[2])


def in_si(number: Term, conversion: Term) -> Term | None:
    """Rounded once, at the end, so that 0.7 MPa and 7 bar give the same double."""
    if not is_number(number):
        return None
    try:
        factor, offset = map(Fraction, lexical(conversion).split()[:2])
        return literal(repr(float(Fraction(lexical(number)) * factor + offset)), XSD.double)
    except (ValueError, ArithmeticError):
        return None


def units_of_space(name: Term) -> Term | None:
    """The SI units that a property space of this name allows, with spaces between them."""
    allowed = dimensions.of_space(lexical(name))
    return literal(" ".join(sorted(allowed))) if allowed else None


def names_difference(name: Term) -> bool:
    return bool(_DIFFERENCE.search(lexical(name)))


FUNCTIONS: Mapping[str, Callable[..., Term | bool | None]] = {
    PL.startOf: times.start_of,
    PL.gregorian: times.gregorian,
    PL.isNumber: is_number,
    PL.isUnit: is_unit,
    PL.conversion: conversion,
    PL.unitInSi: si_unit,
    PL.numberInSi: in_si,
    PL.unitsOfSpace: units_of_space,
    PL.namesDifference: names_difference,
}
