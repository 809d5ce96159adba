"""Finds things by what they are called."""

from dataclasses import dataclass

from plantledger.browse.reader import Reader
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


def search(reader: Reader, text: str, limit: int, offset: int = 0) -> list[Hit]:
    """The best matches. An IRI or a prefixed name finds its thing."""
    prefix, colon, name = text.strip().partition(":")
    iri = reader.prefixes[prefix] + name if prefix in reader.prefixes else text.strip().strip("<>")
    named = list(reader.entries([f"<{iri}>"]).values()) if colon and not offset else []
    entries = named or reader.search(text, limit, offset)
    types = main_types(reader, [entry.term for entry in entries])

    texts = [text, *(alias for entry in entries for alias in entry.all_names)]
    keys = dict(zip(texts, reader.search_keys(texts), strict=True))
    hits = []
    for entry in entries:
        matching = [alias for alias in entry.all_names if keys[text] in keys[alias]]
        alias = None if entry.label in matching else min(matching, key=len, default=None)
        hits.append(Hit(entry.term, types.get(entry.term), alias))
    return hits


def similar(reader: Reader, name: str, limit: int) -> list[Hit]:
    """Suggestions for an unknown name: the matches of its longest start that has any."""
    for length in range(min(len(name), _LONGEST_GUESS), len(name[:_LONGEST_GUESS]) // 2, -1):
        if reader.search(name[:length], 1):
            return search(reader, name[:length], limit)
    return []


def completions(reader: Reader, start: str, limit: int) -> list[Completion]:
    """Completes a prefix or, after the colon, the name of a thing in that prefix's namespace."""
    prefix, colon, name = start.partition(":")
    if not colon:
        fitting = sorted(p for p in reader.prefixes if p.startswith(prefix.lower()))
        return [Completion(f"{p}:", reader.prefixes[p]) for p in fitting[:limit]]
    if prefix not in reader.prefixes:
        return []
    namespace = {prefix: reader.prefixes[prefix]}
    entries = reader.search(name, limit, within=namespace[prefix])
    found = [Completion(abbreviate(entry.term, namespace), entry.label) for entry in entries]
    return sorted(found, key=lambda completion: not completion.text.startswith(start))
