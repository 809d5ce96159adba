"""Refuses SPARQL that would overflow the engine's stack or reach another host."""

import re
from collections.abc import Callable, Collection

import pyoxigraph as ox

from plantledger import outbound
from plantledger.errors import ForbiddenError, TooDeepError
from plantledger.sparql.diagnosis import place_of, syntax_error
from plantledger.sparql.prologue import Context, lower_booleans
from plantledger.sparql.tokens import brackets

_WORD = re.compile("service", re.IGNORECASE)
_CALL = re.compile(r"(service\s*(?:silent)?)(?=\s*<([^<>\\\s]*)>)", re.IGNORECASE)
_KEYWORD = re.compile(r"service(\s*silent)?", re.IGNORECASE)


def vetted(query: str, context: Context, max_depth: int, hosts: Collection[str] = ()) -> str:
    """The query as Oxigraph may be given it."""
    check_depth(query, max_depth)
    query = lower_booleans(query)
    refuse_service(query, context, hosts)
    return query


def check_depth(text: str, limit: int, source: str = "query") -> None:
    if sum(map(text.count, "([{")) <= limit:
        return
    depth = 0
    for token in brackets(text):
        depth += 1 if token.text in "([{" else -1
        if depth > limit:
            place = place_of(text, token.start, source)
            raise TooDeepError(f"brackets are nested more than {limit} deep", "max_depth", place)


def refuse_service(query: str, context: Context, hosts: Collection[str] = ()) -> None:
    """Raise if the query could call a SERVICE on any host but these.

    Oxigraph has no switch for it, and no second tokenizer can be trusted to agree with its own.
    So it parses a copy with every "service" misspelled, which fails only where that is the keyword.
    """
    if not _WORD.search(query):
        return

    def disarm(call: re.Match[str]) -> str:
        return _as_graph(call) if outbound.is_allowed(call[2], hosts) else call[0]

    if not _parse_error(_CALL.sub(disarm, query), context, _misspell):
        return
    if error := _parse_error(query, context, lambda text: _KEYWORD.sub(_as_word, text)):
        raise syntax_error(error, query, context, "query")
    hint = f"{outbound.HINT}, and write its address in full"
    raise ForbiddenError("SERVICE is not allowed to call that address", hint=hint)


def _misspell(text: str) -> str:
    return _WORD.sub(lambda word: word[0].replace("v", "w").replace("V", "W"), text)


def _as_graph(call: re.Match[str]) -> str:
    return "GRAPH".ljust(len(call[0]))


def _as_word(match: re.Match[str]) -> str:
    """GRAPH where the match looks like the keyword, and a misspelling inside a name."""
    before = match.string[max(match.start() - 1, 0) : match.start()]
    after = match.string[match.end() : match.end() + 1]
    is_keyword = before in tuple(" \t\r\n{}.)") and after in tuple(" \t\r\n<?$#")
    return _as_graph(match) if is_keyword else _misspell(match[0])


def _parse_error(query: str, context: Context, edit: Callable[[str], str]) -> SyntaxError | None:
    prefixes = {_misspell(name): iri for name, iri in context.prefixes.items()}
    try:
        ox.Store().query(edit(query), base_iri=context.base, prefixes=prefixes)
    except SyntaxError as error:
        return error
    except RuntimeError:
        pass  # It parsed. The real run reports what else is wrong.
    return None
