"""Reads the terms and texts that users type as arguments."""

import re

import pyoxigraph as ox

from plantledger.errors import InputError
from plantledger.rdf.terms import RDF, Term, is_blank
from plantledger.sparql import Context
from plantledger.sparql.templates import read_template

_BARE_IRI = re.compile(r"([a-z][a-z0-9+.-]*://|urn:|mailto:|tag:)\S*", re.IGNORECASE)


def sparql(text: str) -> str:
    """A query or update without its byte-order mark."""
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"the text is not Unicode at character {error.start + 1}") from None
    return text.removeprefix("\ufeff")


def iri(text: str) -> Term:
    """An absolute IRI, with or without its angle brackets."""
    bare = text[1:-1] if text.startswith("<") and text.endswith(">") else text
    try:
        return str(ox.NamedNode(bare))
    except ValueError as error:
        raise InputError(f"{text!r} is not an absolute IRI: {error}") from None


def term(text: str, context: Context) -> Term:
    """A term as in Turtle, with the known prefixes; or a bare IRI; or a stored blank node."""
    text = text.strip()
    if text == "a":
        return RDF.type
    if _BARE_IRI.fullmatch(text):
        return iri(text)
    try:
        [(_, _, node, _)] = read_template(f"{{ <urn:s> <urn:p> {text} }}", "", context, None)
    except (InputError, ValueError):
        node = "?"
    if node.startswith("?") or (is_blank(node) and not is_blank(text)):
        prefix = re.match(r"([\w.-]*):", text)
        unknown = prefix and prefix[1] not in context.prefixes
        hint = f"the prefix {prefix[0]} is not known" if prefix and unknown else None
        raise InputError(f"{text!r} is not a term as Turtle writes it", hint=hint)
    return text if is_blank(text) else node
