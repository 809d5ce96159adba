"""Finds things by what they are called."""

from dataclasses import dataclass

from plantledger.browse.reader import Graph
from plantledger.browse.taxonomy import main_types
from plantledger.rdf.terms import Term, abbreviate

_LONGEST_GUESS = 24


@dataclass(frozen=True)
class Hit:
    """`alias` is the identifier or synonym that matched, where the label does not."""

    term: Term
    type: Term | None
    alias: str | None


@dataclass(frozen=True)
class Completion:
    """`text` is what to write in a query."""

    text: str
    label: str | None


def search(graph: Graph, text: str, limit: int, offset: int = 0) -> list[Hit]:
    """The best matches. An IRI or a prefixed name finds its thing."""
    prefix, colon, name = text.strip().partition(":")
    iri = graph.prefixes[prefix] + name if prefix in graph.prefixes else text.strip().strip("<>")
    named = list(graph.entries([f"<{iri}>"]).values()) if colon and not offset else []
    entries = named or graph.catalogue.search(text, limit, offset)
    graph.learn(entries)
    types = main_types(graph, [entry.term for entry in entries])

    texts = [text, *(alias for entry in entries for alias in entry.aliases)]
    keys = dict(zip(texts, graph.catalogue.keys(texts), strict=True))
    hits = []
    for entry in entries:
        matching = [alias for alias in entry.aliases if keys[text] in keys[alias]]
        alias = None if entry.label in matching else min(matching, key=len, default=None)
        hits.append(Hit(entry.term, types.get(entry.term), alias))
    return hits


def similar(graph: Graph, name: str, limit: int) -> list[Hit]:
    """What a name that finds nothing may have meant: the matches of as much of it as has some."""
    for length in range(min(len(name), _LONGEST_GUESS), len(name[:_LONGEST_GUESS]) // 2, -1):
        if graph.catalogue.search(name[:length], 1):
            return search(graph, name[:length], limit)
    return []


def completions(graph: Graph, start: str, limit: int) -> list[Completion]:
    """Prefixes that start so, or after a colon, the things in that namespace with such a name."""
    prefix, colon, name = start.partition(":")
    if not colon:
        fitting = sorted(p for p in graph.prefixes if p.startswith(prefix.lower()))
        return [Completion(f"{p}:", graph.prefixes[p]) for p in fitting[:limit]]
    if prefix not in graph.prefixes:
        return []
    namespace = {prefix: graph.prefixes[prefix]}
    entries = graph.catalogue.search(name, limit, within=namespace[prefix])
    found = [Completion(abbreviate(entry.term, namespace), entry.label) for entry in entries]
    return sorted(found, key=lambda completion: not completion.text.startswith(start))
