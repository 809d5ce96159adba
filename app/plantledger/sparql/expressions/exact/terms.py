"""The functions that take terms apart and make them (SPARQL 1.1 Query, 17.4.2)."""

from urllib.parse import urlsplit

import pyoxigraph as ox

from plantledger.rdf import terms
from plantledger.rdf.terms import RDF, Term
from plantledger.rdf.values import String
from plantledger.sparql.expressions.exact.arguments import ExpressionError, require, simple


def string(term: Term) -> String:
    require(not terms.is_blank(term))
    return String(terms.lexical(term))


def language(term: Term) -> String:
    require(terms.is_literal(term))
    return String(terms.language(term) or "")


def datatype(term: Term) -> Term:
    require(terms.is_literal(term))
    return str(terms.datatype(term))


def iri(term: Term, base: Term | None = None) -> Term:
    if terms.is_iri(term):
        return term
    text = simple(term)
    try:
        if not base or urlsplit(text).scheme:
            return str(ox.NamedNode(text))
        require(">" not in text and "\\" not in text)
        turtle = f"<{text}> a <urn:x> ."
        [quad] = ox.parse(turtle, ox.RdfFormat.TURTLE, base_iri=terms.lexical(base))
    except (ValueError, SyntaxError):
        raise ExpressionError from None
    return str(quad.subject)


def typed(text: Term, kind: Term) -> Term:
    require(terms.is_iri(kind) and kind != RDF.langString)
    return terms.literal(simple(text), kind)


def tagged(text: Term, tag: Term) -> Term:
    try:
        ox.Literal("", language=simple(tag))
    except ValueError:
        raise ExpressionError from None
    return terms.literal(simple(text), language=simple(tag))


def same_term(a: Term, b: Term) -> bool:
    return a == b
