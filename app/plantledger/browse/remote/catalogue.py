"""Things' names, asked of the remote index as they are needed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import TypeAlias

from plantledger.browse.local.catalogue import Catalogue, Entry
from plantledger.browse.names import PREDICATES, RECORDS, Kind
from plantledger.browse.remote.sparql_text import pattern, values, words
from plantledger.rdf import terms
from plantledger.rdf.terms import DM, RDFS, Term

Select: TypeAlias = Callable[[str], list[dict[str, Term]]]

_AT_ONCE = 100
_MOST_WORDS = 6
_KINDS = PREDICATES | RECORDS
_RANKS = {term: rank for rank, term in enumerate(_KINDS)}


class RemoteCatalogue(Catalogue):
    """It holds nothing, and its entries have no ids."""

    def __init__(self, select: Select) -> None:
        self._select = select

    def described(self, things: Collection[Term]) -> Iterator[Entry]:
        """The entries of those that are the subject of some fact."""
        for batch in batches(things):
            names = defaultdict(list)
            for row in self._select(f"SELECT ?thing ?by ?name {_names(values('thing', batch))}"):
                names[row["thing"]].append((row["by"], row["name"]))
            if rest := [thing for thing in batch if thing not in names]:
                rows = self._select(
                    f"SELECT DISTINCT ?thing {{ {values('thing', rest)} ?thing ?p ?o }}"
                )
                names.update({row["thing"]: [] for row in rows})
            yield from (_entry(thing, found) for thing, found in names.items())

    def search(self, text: str, limit: int, offset: int = 0, within: str = "") -> list[Entry]:
        """Of the names that have every word, the shortest is the best match."""
        wanted = words(text)[:_MOST_WORDS]
        if within:
            namespace = terms.literal(within)
            start = pattern("".join(wanted), "^")
            query = f"""SELECT DISTINCT ?thing {{
                {{ ?thing a ?class }} UNION {{ ?thing {RDFS.label} ?label }}
                FILTER STRSTARTS(STR(?thing), {namespace})
                FILTER REGEX(STRAFTER(STR(?thing), {namespace}), {start})
            }}"""
        elif wanted:
            # With STR, Virtuoso would match bytes rather than characters.
            tests = " ".join(f"FILTER REGEX(?name, {pattern(word)})" for word in wanted)
            query = f"""
                SELECT ?thing (MIN(STRLEN(STR(?name))) AS ?length) {_names(tests=tests)}
                GROUP BY ?thing ORDER BY ?length ?thing
            """
        else:
            return []
        found = [row["thing"] for row in self._select(paged(query, limit, offset))]
        return sorted(self.described(found), key=lambda entry: found.index(entry.term))

    def keys(self, texts: Sequence[str]) -> list[str]:
        return ["".join(words(text)) for text in texts]


def batches(things: Collection[Term]) -> Iterator[list[Term]]:
    """Stores limit the length of a query, and some that of a result."""
    ordered = sorted(things)
    return (ordered[start : start + _AT_ONCE] for start in range(0, len(ordered), _AT_ONCE))


def paged(select: str, limit: int, offset: int = 0) -> str:
    """Virtuoso sorts no more than 10,000 rows for a LIMIT, unless the sorting is a subquery."""
    if offset:
        return f"SELECT * {{ {{ {select} }} }} LIMIT {limit} OFFSET {offset}"
    return f"{select} LIMIT {limit}"


def _names(things: str = "", tests: str = "") -> str:
    """A pattern in which `?by`, a predicate or a class of records, gives `?thing` a `?name`."""
    # Each branch is whole in itself, so that no store evaluates one before it is narrowed.
    tests = f"FILTER isLiteral(?name) {tests}"
    return f"""{{
        {{ {things} {values("by", PREDICATES)} ?thing ?by ?name {tests} }} UNION {{
            {things} ?record {DM.hasRepresented} ?thing ; {DM.hasPattern} ?pattern ; a ?by .
            ?pattern {DM.hasContent} ?name FILTER (?by IN ({", ".join(RECORDS)})) {tests}
        }}
    }}"""


def _entry(thing: Term, names: Sequence[tuple[Term, Term]]) -> Entry:
    def is_foreign(name: Term) -> bool:
        return (terms.language(name) or "en").partition("-")[0].lower() != "en"

    ranked = sorted(
        (_KINDS[by], is_foreign(name), _RANKS[by], text)
        for by, name in names
        if (text := terms.lexical(name)).strip()
    )
    label = next((text for kind, *_, text in ranked if kind <= Kind.IDENTIFIER), None)
    summary = next((text for kind, *_, text in ranked if kind == Kind.PROSE), None)
    aliases = {text for kind, *_, text in ranked if kind < Kind.PROSE}
    return Entry(0, thing, label, summary, tuple(sorted(aliases)))
