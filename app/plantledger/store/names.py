"""Reads the terms and texts that users type as arguments."""

import re
from collections.abc import Iterable

import pyoxigraph as ox

from plantledger.errors import InputError
from plantledger.rdf.terms import RDF, Term, is_blank_label
from plantledger.sparql.syntax import Context, parse_term

_BARE_IRI = re.compile(r"([a-z][a-z0-9+.-]*://|urn:|mailto:|tag:)\S*", re.IGNORECASE)


def sparql(text: str) -> str:
    """A query or update without its byte-order mark."""
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"the text is not Unicode at character {error.start + 1}") from None
    return text.removeprefix("\ufeff")


def bindings(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Each variable's name, without `?` or `$`, and the text of the term that it is bound to."""
    bound: dict[str, str] = {}
    for variable, text in pairs:
        if (name := variable.lstrip("?$")) in bound:
            raise InputError(f"the variable ?{name} is bound more than once")
        bound[name] = sparql(text)
    return bound


def iri(text: str) -> Term:
    """An absolute IRI, with or without its angle brackets."""
    bare = text[1:-1] if text.startswith("<") and text.endswith(">") else text
    try:
        return str(ox.NamedNode(bare))
    except ValueError as error:
        raise InputError(f"{text!r} is not an absolute IRI: {error}") from None


def is_bare_iri(text: str) -> bool:
    return bool(_BARE_IRI.fullmatch(text))


def term(text: str, context: Context) -> Term:
    """A term as in Turtle, with the known prefixes; or a bare IRI; or a stored blank node."""
    text = text.strip()
    if text == "a":
        return RDF.type
    if is_bare_iri(text):
        return iri(text)
    if is_blank_label(text):
        return text
    try:
        return parse_term(text, context)
    except InputError:
        prefix = re.match(r"([\w.-]*):", text)
        unknown = prefix and prefix[1] not in context.prefixes
        hint = f"the prefix {prefix[0]} is not known" if prefix and unknown else None
        raise InputError(f"{text!r} is not a term as Turtle writes it", hint=hint) from None
