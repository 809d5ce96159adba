"""Reads and fills the quad templates of an update, keeping each literal as it was written."""

import re
import secrets
from collections.abc import Callable, Iterator, Sequence

import pyoxigraph as ox

from plantledger.errors import InputError
from plantledger.rdf import terms
from plantledger.rdf.terms import Term
from plantledger.sparql.operations import Pattern
from plantledger.sparql.prologue import Context, parse_trig
from plantledger.sparql.tokens import Token, outermost, replace_tokens, skeleton

_VARIABLE = "<urn:plantledger:variable:"
_NEED_LANGUAGE = (terms.RDF.langString, terms.RDF.dirLangString)
_NO_TRIPLE_TERMS = "RDF 1.2 triple terms cannot be stored"
_LANGUAGE = re.compile(r"@[a-zA-Z]+(?:-[a-zA-Z0-9]+)*")


def read_template(
    block: str, prologue: str, context: Context, graph: Term | None
) -> tuple[Pattern, ...]:
    """The patterns of a `{ ... }` block, those outside any GRAPH going to `graph`.

    A template is TriG once its variables are disguised as IRIs.
    """
    bones = skeleton(block)
    spellings: dict[str, str] = {tag.lower(): tag for tag in _LANGUAGE.findall(bones)}
    disguised = replace_tokens(block, _disguise) if "?" in bones or "$" in bones else block

    def restore(node: object) -> Term:
        if isinstance(node, ox.Triple):
            raise InputError(_NO_TRIPLE_TERMS)
        text = str(node)
        if text.startswith(_VARIABLE):
            return "?" + bytes.fromhex(text[len(_VARIABLE) : -1]).decode()
        quoted, quote, suffix = text.rpartition('"')
        return quoted + quote + spellings.get(suffix, suffix)

    try:
        quads = parse_trig(context, prologue, _as_trig(disguised[1:-1], "{" in bones[1:]))
    except SyntaxError as error:
        reason = error.msg.rpartition(": ")[2]
        raise InputError(f"the update's data or template is not RDF: {reason}") from None
    return tuple(
        (
            restore(quad.subject),
            restore(quad.predicate),
            restore(quad.object),
            graph if isinstance(quad.graph_name, ox.DefaultGraph) else restore(quad.graph_name),
        )
        for quad in quads
    )


def _disguise(token: Token) -> str:
    return f"{_VARIABLE}{token.text[1:].encode().hex()}>" if token.kind == "variable" else ""


def _as_trig(quads: str, has_graphs: bool) -> str:
    """TriG wants braces around the triples that stand between GRAPH blocks."""
    blocks, start, after_block = [], 0, False
    for token in outermost(quads) if has_graphs else ():
        if token.key == "GRAPH":
            blocks.append(f"{{{quads[start : token.start]}\n}}")
            start = token.end
        elif token.kind == "block":
            blocks.append(quads[start : token.end])
            start = token.end
        elif after_block and token.key == ".":
            start = token.end
        after_block = token.kind == "block"
    return "\n".join([*blocks, f"{{{quads[start:]}\n}}"])


def fill(
    patterns: Sequence[Pattern], value: Callable[[str], Term | None]
) -> Iterator[tuple[str, Pattern]]:
    """An N-Quads line, with its pattern, for each pattern that one solution makes legal RDF."""
    fresh = secrets.token_hex(12)

    def bind(term: Term) -> Term:
        if term.startswith("?"):
            return _storable(value(term[1:]) or "?")
        return f"_:u{fresh}-{term[2:]}" if terms.is_blank(term) else term

    for pattern in patterns:
        s, p, o, g = (bind(term) if term else "" for term in pattern)
        if s[0] in "<_" and p[0] == "<" and o != "?" and g[:1] in ("", "<", "_"):
            yield (f"{s} {p} {o} {g} .\n" if g else f"{s} {p} {o} .\n"), pattern


def _storable(value: Term) -> Term:
    """The value, or `?` if it is not RDF. Oxigraph spells a triple term as its three terms."""
    if terms.is_literal(value):
        return "?" if value.endswith(_NEED_LANGUAGE) else value
    if " " in value:
        raise InputError(_NO_TRIPLE_TERMS)
    return value
