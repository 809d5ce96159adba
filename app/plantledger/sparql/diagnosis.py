"""Says where and why Oxigraph's parser gave up."""

import re
from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise, takewhile

import pyoxigraph as ox

from plantledger.errors import ParseError, Place
from plantledger.sparql.prologue import Context, is_update
from plantledger.sparql.tokens import Token, tokenize

_POSITION = re.compile(r"error at (\d+):(\d+): (?:expected (?:one of )?)?(.*)", re.DOTALL)
# The parser lists its own complaints among the tokens that it expected.
_COMPLAINT = re.compile(r"(?:^|, )([A-Z][A-Za-z]*(?: [^\s,]+){2,})(?=,|$)")
_BROKEN_IRI = re.compile(r"<(\w+://|urn:)")
_PADDING = 24  # Longer than any keyword.
_STOP = "\n\0"  # No text parses with this ending, so none is run.
_APART = {*"(){}[],;"}


def syntax_error(error: SyntaxError, query: str, context: Context, source: str) -> ParseError:
    """Oxigraph's complaint about a query, in plain words and at its place."""
    if is_update(query):
        return ParseError("this is an update, not a query", Place(source))
    parse = partial(ox.Store().query, base_iri=context.base, prefixes=dict(context.prefixes))
    return explain(error, parse, query, query, context, source)


def explain(
    error: SyntaxError,
    parse: Callable[[str], object],
    parsed: str,
    text: str,
    context: Context,
    source: str,
) -> ParseError:
    """`parse` raised `error` for `parsed`, whose end lines up with the end of the user's `text`."""
    if not (match := _POSITION.match(str(error))):
        return ParseError(str(error), Place(source))
    lead, reported = len(parsed) - len(text), _offset(parsed, match)
    if reported < lead:
        return ParseError("a PREFIX or BASE declaration has no valid IRI", Place(source))
    culprit, expected = _culprit(parse, parsed, reported)
    if not (found := _cause(f"{match[3]}, {expected}", text, context, reported - lead)):
        offset = max(culprit - lead, 0)
        if rest := text[offset:].split(maxsplit=1):
            found = f"syntax error at {rest[0][:40]!r}", offset
        else:
            found = f"syntax error: the {source} ends before it is complete", len(text.rstrip())
    return ParseError(found[0], place_of(text, found[1], source))


def check_syntax(query: str, context: Context) -> None:
    """Raise if the query is malformed before its end. It is not run."""
    try:
        ox.Store().query(query + _STOP, base_iri=context.base, prefixes=dict(context.prefixes))
    except SyntaxError as error:
        if (match := _POSITION.match(str(error))) and _offset(query + _STOP, match) < len(query):
            raise syntax_error(error, query, context, "query") from None


def bad_name(text: str, context: Context, source: str) -> ParseError:
    """Why a name in the text cannot be resolved.

    Oxigraph takes `GRAPH:g` for two tokens. The grammar has one name there, as we do.
    """
    unresolved = ("a name or IRI is not valid, or is relative with no base", 0)
    message, offset = _cause("", text, context, len(text)) or unresolved
    return ParseError(message, place_of(text, offset, source))


def place_of(text: str, offset: int, source: str) -> Place:
    start = text.rfind("\n", 0, offset) + 1
    excerpt = text[start : start + 500].partition("\n")[0].rstrip("\r")
    return Place(source, text.count("\n", 0, start) + 1, offset - start + 1, excerpt)


def _offset(text: str, position: re.Match[str]) -> int:
    rest = text.split("\n", int(position[1]) - 1)[-1]
    return min(len(text) - len(rest) + int(position[2]) - 1, len(text))


def _cause(expected: str, text: str, context: Context, offset: int) -> tuple[str, int] | None:
    """What is wrong and where, if more can be said than that a token is out of place."""
    declared, last_iri = {"_", *context.prefixes}, None
    for before, token in pairwise(_up_to(text, offset)):
        prefix = token.text.partition(":")[0]
        if token.key in ("'", '"'):
            return "this string is not closed", token.start
        if token.key == "<" and _BROKEN_IRI.match(text, token.start):
            return 'this IRI is not closed, or holds a space or one of <"{}|^`', token.start
        if before.key == "PREFIX":
            declared.add(prefix)
        elif token.kind == "name" and prefix not in declared:
            return f"the prefix {prefix}: is not declared", token.start
        last_iri = token if token.kind == "iri" else last_iri
    if last_iri and "IRI parsing failed" in expected:
        return f"{last_iri.text} is not a valid absolute IRI", last_iri.start
    complaint = _COMPLAINT.search(expected)
    return (complaint[1], offset) if complaint else None


def _culprit(parse: Callable[[str], object], text: str, reported: int) -> tuple[int, str]:
    """Where the token starts that the parser could not take, and what it expected.

    It tries a keyword by taking as many characters as that has, so it reports a place too late.
    With wide gaps between the tokens, that place falls in the gap after the culprit.
    """
    starts = [
        token.start
        for before, token in pairwise(_up_to(text, reported + _PADDING))
        if token.start > reported - 4 * _PADDING
        and (before.end < token.start or not before.text or _APART & {before.text, token.text})
    ]
    bounds = [0, *starts, len(text)]
    pieces = [f"{text[a:b]}{' ' * _PADDING}" for a, b in pairwise(bounds)]
    padded = "".join(pieces) + _STOP
    try:
        parse(padded)
    except SyntaxError as error:
        if match := _POSITION.match(str(error)):
            piece = bisect_right(list(accumulate(map(len, pieces))), _offset(padded, match))
            return bounds[piece] if piece else reported, match[3]
    return reported, ""


def _up_to(text: str, offset: int) -> list[Token]:
    """The tokens that start by `offset`, after an empty one."""
    return [Token("mark", "", 0), *takewhile(lambda token: token.start <= offset, tokenize(text))]
