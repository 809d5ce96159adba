"""What a text's names mean, which form it has, and where its syntax breaks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import pyoxigraph as ox

from plantledger.errors import ParseError, Place
from plantledger.sparql.tokens import Token, tokenize
from plantledger.terms import Term

_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_VERBS = ("INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE")
_DECLARATIONS = {"PREFIX": ["name", "iri"], "BASE": ["iri"], "VERSION": ["string"]}
_POSITION = re.compile(r"error at (\d+):(\d+): (.*)", re.DOTALL)
# The parser lists its own complaints among the tokens that it expected.
_COMPLAINT = re.compile(r"(?:^|, )([A-Z][A-Za-z]*(?: [^\s,]+){2,})(?=,|$)")


@dataclass(frozen=True)
class Context:
    """The base and prefixes that a text may use without declaring them."""

    base: str | None = None
    prefixes: Mapping[str, str] = field(default_factory=dict)

    def resolve(self, prologue: str, names: Sequence[Token]) -> tuple[Term, ...]:
        """The IRIs that these tokens stand for after a prologue."""
        document = "".join(f"<urn:s> <urn:p> {name.text} .\n" for name in names)
        return tuple(str(quad.object) for quad in self.parse_trig(prologue, document))

    def parse_trig(self, prologue: str, document: str) -> list[ox.Quad]:
        known = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in self.prefixes.items())
        text = f"{known}{prologue}\n{document}"
        return list(ox.parse(text, ox.RdfFormat.TRIG, base_iri=self.base))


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


def _first_word(text: str) -> str:
    words = (token.key for token in tokenize(text) if token.kind == "word")
    return next((word for word in words if word not in _DECLARATIONS), "")


def syntax_error(
    error: SyntaxError, text: str, context: Context, source: str, lines_added: int = 0
) -> ParseError:
    """Oxigraph's complaint in plain words, at its place in `text`."""
    if source == "query" and _first_word(text) in _VERBS:
        return ParseError("this is an update, not a query", Place(source))
    if not (match := _POSITION.match(str(error))):
        return ParseError(str(error), Place(source))
    lines = text.split("\n")
    if (line := min(int(match[1]) - lines_added, len(lines))) < 1:
        return ParseError("a PREFIX or BASE declaration has no valid IRI", Place(source))
    offset = sum(len(earlier) + 1 for earlier in lines[: line - 1]) + int(match[2]) - 1
    message, offset = _diagnose(match[3], text, context, min(offset, len(text)))
    return ParseError(message, place_of(text, offset, source))


def place_of(text: str, offset: int, source: str) -> Place:
    start = text.rfind("\n", 0, offset) + 1
    excerpt = text[start:].partition("\n")[0].rstrip("\r")
    return Place(source, text.count("\n", 0, start) + 1, offset - start + 1, excerpt[:500])


def _diagnose(expected: str, text: str, context: Context, offset: int) -> tuple[str, int]:
    tokens = [token for token in tokenize(text) if token.start <= offset]
    declared = {b.text for a, b in pairwise(tokens) if a.key == "PREFIX"}
    for token in tokens:
        prefix = token.text.partition(":")[0]
        unknown = prefix != "_" and prefix not in context.prefixes and f"{prefix}:" not in declared
        if token.kind == "name" and unknown:
            return f"the prefix {prefix}: is not declared", token.start
    if "IRI parsing failed" in expected:
        iri = next((token for token in reversed(tokens) if token.kind == "iri"), None)
        if iri:
            return f"{iri.text} is not a valid absolute IRI", iri.start
    if complaint := _COMPLAINT.search(re.sub("^expected (one of )?", "", expected)):
        return complaint[1], offset
    rest = text[offset:].split()
    return f"syntax error at or before {repr(rest[0][:40]) if rest else 'the end'}", offset
