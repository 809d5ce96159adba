"""Resolves the prefixed names and relative IRIs of a query, and tells its form."""

import re
from collections.abc import Sequence

import pyoxigraph as ox

from plantledger.rdf.terms import Term
from plantledger.sparql.syntax.terms import Context as Context
from plantledger.sparql.tokens import Token, replace_tokens, tokenize

_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_VERBS = ("INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE")
_DECLARATIONS = {"PREFIX": ["name", "iri"], "BASE": ["iri"], "VERSION": ["string"]}
_LOUD_BOOLEAN = re.compile(r"\b(?!true|false)(?i:true|false)\b")


def resolve(context: Context, prologue: str, names: Sequence[Token]) -> tuple[Term, ...]:
    """The IRIs that these tokens stand for after a prologue."""
    document = "".join(f"<urn:s> <urn:p> {name.text} .\n" for name in names)
    return tuple(str(quad.object) for quad in parse_trig(context, prologue, document))


def parse_trig(context: Context, prologue: str, document: str) -> list[ox.Quad]:
    known = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in context.prefixes.items())
    text = f"{known}{prologue}\n{document}"
    return list(ox.parse(text, ox.RdfFormat.TRIG, base_iri=context.base))


def split_prologue(tokens: Sequence[Token]) -> tuple[str, Sequence[Token]]:
    """The leading PREFIX and BASE declarations, on one line, and the tokens after them."""
    end = 0
    while end < len(tokens) and (kinds := _DECLARATIONS.get(tokens[end].key)):
        if [token.kind for token in tokens[end + 1 : end + 1 + len(kinds)]] != kinds:
            break
        end += 1 + len(kinds)
    return "".join(f"{token.text} " for token in tokens[:end]), tokens[end:]


def query_form(text: str) -> str | None:
    """`SELECT`, `ASK`, `CONSTRUCT` or `DESCRIBE`; None for what is no query."""
    first = _first_word(text)
    return next((form for form in _FORMS if first.startswith(form)), None)


def is_update(text: str) -> bool:
    return _first_word(text) in _VERBS


def _first_word(text: str) -> str:
    words = (token.key for token in tokenize(text) if token.kind == "word")
    return next((word for word in words if word not in _DECLARATIONS), "")


def lower_booleans(text: str) -> str:
    """SPARQL allows `TRUE` and `False`; Oxigraph does not."""
    if not _LOUD_BOOLEAN.search(text):
        return text
    return replace_tokens(
        text, lambda token: token.key.lower() if token.key in ("TRUE", "FALSE") else ""
    )
