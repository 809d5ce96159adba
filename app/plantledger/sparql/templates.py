"""Reads and fills the quad templates of an update, keeping each literal as it was written."""

import secrets
from collections.abc import Callable, Iterator, Sequence

import pyoxigraph as ox

from plantledger import terms
from plantledger.errors import InputError
from plantledger.sparql.operations import Pattern
from plantledger.sparql.syntax import Context
from plantledger.sparql.tokens import outermost, tokenize
from plantledger.terms import Term

_VARIABLE = "<urn:plantledger:variable:"


def read_template(
    block: str, prologue: str, context: Context, graph: Term | None
) -> tuple[Pattern, ...]:
    """The patterns of a `{ ... }` block, those outside any GRAPH going to `graph`.

    A template is TriG once its variables are disguised as IRIs.
    """
    spellings: dict[str, str] = {}
    pieces, end = [], 0
    for token in tokenize(block):
        if token.kind == "language":
            spellings[token.text.lower()] = token.text
        elif token.kind == "variable" or token.key in ("TRUE", "FALSE"):
            disguise = token.key.lower() or f"{_VARIABLE}{token.text[1:].encode().hex()}>"
            pieces += [block[end : token.start], disguise]
            end = token.end
    disguised = "".join(pieces) + block[end:]

    def restore(node: object) -> Term:
        if isinstance(node, ox.Triple):
            raise InputError("RDF 1.2 triple terms cannot be stored")
        text = str(node)
        if text.startswith(_VARIABLE):
            return "?" + bytes.fromhex(text[len(_VARIABLE) : -1]).decode()
        quoted, quote, suffix = text.rpartition('"')
        return quoted + quote + spellings.get(suffix, suffix)

    try:
        quads = context.parse_trig(prologue, _as_trig(disguised[1:-1]))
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


def _as_trig(quads: str) -> str:
    """TriG wants braces around the triples that stand between GRAPH blocks."""
    blocks, start, after_block = [], 0, False
    for token in outermost(quads):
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
            return value(term[1:]) or "?"
        return f"_:u{fresh}-{term[2:]}" if terms.is_blank(term) else term

    for pattern in patterns:
        s, p, o, g = (bind(term) if term else "" for term in pattern)
        legal = s[0] in "<_" and p[0] == "<" and o != "?" and g[:1] in ("", "<", "_")
        if legal and not any(term.startswith("<<") for term in (s, p, o, g)):
            yield (f"{s} {p} {o} {g} .\n" if g else f"{s} {p} {o} .\n"), pattern
