"""The values of literals, for the datatypes of OWL 2 RL (OWL 2 Syntax, section 4) and xsd:date."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal

from plantledger.rdf import xsd
from plantledger.rdf.numbers import single_precision
from plantledger.rdf.terms import OWL, RDF, RDFS, XSD, Term, datatype, language, lexical, literal


def _date_time(text: str) -> str:
    # The fraction stays text, as it may be finer than Python's microseconds.
    whole, fraction, zone = re.split(r"(?<=T..:..:..)([\d.]*)", text)
    if not (moment := xsd.instant(whole + zone)):
        return text
    return f"{moment.isoformat()}{fraction.rstrip('0').rstrip('.')}{'Z' if zone else ''}"


# For each primitive datatype, what turns a well-formed text into the one that stands for its value.
_CANONICAL: Mapping[Term, Callable[[str], str]] = {
    XSD.string: str,
    XSD.anyURI: str,
    XSD.decimal: lambda text: xsd.decimal_text(Decimal(text)),
    XSD.double: lambda text: repr(float(text)),
    XSD.float: lambda text: repr(single_precision(float(text))),
    XSD.boolean: lambda text: "true" if text in ("true", "1") else "false",
    XSD.dateTime: _date_time,
    XSD.date: lambda text: re.sub(r"[+-]00:00$", "Z", text),
    XSD.hexBinary: str.upper,
    XSD.base64Binary: lambda text: text.replace(" ", ""),
}
_PRIMITIVES: Mapping[Term, Term] = {
    kind: known.primitive for kind, known in xsd.DATATYPES.items() if known.primitive in _CANONICAL
}
_KNOWN = {*_PRIMITIVES, RDF.langString, RDF.PlainLiteral}


def canonical(term: Term) -> Term | None:
    """The one literal that stands for a literal's value; None if that value is not known."""
    kind = datatype(term)
    if kind is None:
        return None
    if kind == XSD.string:
        return term
    if kind == RDF.langString:
        return literal(lexical(term), language=str(language(term)).lower())
    if kind == RDF.PlainLiteral:
        text, at, tag = lexical(term).rpartition("@")
        return literal(text, language=tag.lower()) if at else None
    if kind not in _PRIMITIVES or not xsd.is_well_formed(kind, text := lexical(term)):
        return None
    return literal(_CANONICAL[_PRIMITIVES[kind]](text), _PRIMITIVES[kind])


def _holds(kind: Term, value: Term) -> bool:
    """Whether a canonical literal is in a datatype's value space."""
    primitive = datatype(value)
    if kind == RDF.PlainLiteral:
        return primitive in (XSD.string, RDF.langString)
    if kind in (OWL.real, OWL.rational):
        return primitive == XSD.decimal
    if primitive == kind:
        return True
    return primitive == _PRIMITIVES.get(kind) and xsd.is_well_formed(kind, lexical(value))


def is_in(term: Term, kind: Term) -> bool:
    """Whether a literal's value is known to belong to a datatype."""
    if kind in (RDFS.Literal, OWL.Thing):  # The RDF-based semantics makes everything a thing.
        return datatype(term) is not None
    if value := canonical(term):
        return _holds(kind, value)
    return datatype(term) == kind and kind not in _KNOWN and xsd.is_well_formed(kind, lexical(term))


def is_outside(term: Term, kind: Term) -> bool:
    """Whether a literal is known not to belong to a datatype. An ill-formed one belongs to none."""
    own = datatype(term)
    if own and not xsd.is_well_formed(own, lexical(term)):
        return kind in _KNOWN or kind in xsd.DATATYPES
    return kind in _KNOWN and own in _KNOWN and not is_in(term, kind)
