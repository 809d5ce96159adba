"""SPARQL 1.2's functions on text directions and triple terms. Neither can be stored."""

from plantledger.rdf import terms
from plantledger.rdf.terms import Term
from plantledger.rdf.values import String
from plantledger.sparql.expressions.exact import terms as term_functions
from plantledger.sparql.expressions.exact.arguments import require, simple
from plantledger.sparql.expressions.exact.terms import is_iri, is_triple, tag_and_direction


def has_language(term: Term) -> bool:
    return bool(tag_and_direction(term)[0])


def has_direction(term: Term) -> bool:
    return bool(tag_and_direction(term)[1])


def direction(term: Term) -> String:
    require(terms.is_literal(term))
    return String(tag_and_direction(term)[1])


def directed(text: Term, tag: Term, direction: Term) -> Term:
    require(simple(direction) in ("ltr", "rtl"))
    return f"{term_functions.tagged(text, tag)}--{simple(direction)}"


def triple(s: Term, p: Term, o: Term) -> Term:
    require((is_iri(s) or terms.is_blank(s)) and is_iri(p))
    return f"<<( {s} {p} {o} )>>"


def part(index: int, term: Term) -> Term:
    require(is_triple(term))
    return term[4:-4].split(" ", 2)[index]
