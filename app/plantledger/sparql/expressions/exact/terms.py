"""The functions that take terms apart and make them (SPARQL 1.1 Query, 17.4.2)."""

from urllib.parse import urlsplit

import pyoxigraph as ox

from plantledger.rdf import terms
from plantledger.rdf.terms import RDF, Term
from plantledger.rdf.values import String
from plantledger.sparql.expressions.exact.arguments import ExpressionError, require, simple


def is_triple(term: Term) -> bool:
    return term.startswith("<<")


def is_iri(term: Term) -> bool:
    """A computed term may be a triple term, whose text starts like an IRI's."""
    return terms.is_iri(term) and not is_triple(term)


def tag_and_direction(term: Term) -> tuple[str, str]:
    tag, _, direction = (terms.language(term) or "").partition("--")
    return tag, direction


def string(term: Term) -> String:
    require(is_iri(term) or terms.is_literal(term))
    return String(terms.lexical(term))


def language(term: Term) -> String:
    require(terms.is_literal(term))
    return String(tag_and_direction(term)[0])


def datatype(term: Term) -> Term:
    require(terms.is_literal(term))
    return RDF.dirLangString if tag_and_direction(term)[1] else str(terms.datatype(term))


def iri(term: Term, base: Term | None = None) -> Term:
    if is_iri(term):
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
    require(is_iri(kind) and kind != RDF.langString)
    return terms.literal(simple(text), kind)


def tagged(text: Term, tag: Term) -> Term:
    try:
        ox.Literal("", language=simple(tag))
    except ValueError:
        raise ExpressionError from None
    return terms.literal(simple(text), language=simple(tag))


def same_term(a: Term, b: Term) -> bool:
    return a == b
