"""Things' names, read from the remote index as they are needed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

from plantledger.browse.reader import Entry
from plantledger.browse.remote.sparql_text import batches, regex, values, words
from plantledger.rdf.terms import DM, RDFS, Term, literal
from plantledger.relational.labels import PREDICATES, RECORDS, Kind, name_row

_MOST_WORDS = 6


def entries(
    select: Callable[[str], list[dict[str, Term]]], things: Collection[Term]
) -> Iterator[Entry]:
    """The entries of those things that have a name or are the subject of a triple."""
    for batch in batches(things):
        names = defaultdict(list)
        for row in select(f"SELECT ?thing ?by ?name {_names(values('thing', batch))}"):
            names[row["thing"]].append(name_row(row["by"], row["name"]))
        if rest := [thing for thing in batch if thing not in names]:
            rows = select(f"SELECT DISTINCT ?thing {{ {values('thing', rest)} ?thing ?p ?o }}")
            names.update({row["thing"]: [] for row in rows})
        yield from (_entry(thing, found) for thing, found in names.items())


def search_query(text: str, within: str) -> str | None:
    """A query for each `?thing` that matches, or None if there is nothing to look for.

    Of the names that have every word, the shortest is the best match. With `within`, a namespace,
    the text must start the thing's local name instead.
    """
    wanted = words(text)[:_MOST_WORDS]
    if within:
        return f"""SELECT DISTINCT ?thing {{
            {{ ?thing a ?class }} UNION {{ ?thing {RDFS.label} ?label }}
            FILTER STRSTARTS(STR(?thing), {literal(within)})
            FILTER REGEX(STRAFTER(STR(?thing), {literal(within)}), {regex("".join(wanted), "^")})
        }}"""
    if not wanted:
        return None
    # With STR, Virtuoso would match bytes rather than characters.
    tests = " ".join(f"FILTER REGEX(?name, {regex(word)})" for word in wanted)
    return f"""
        SELECT ?thing (MIN(STRLEN(STR(?name))) AS ?length) {_names(tests=tests)}
        GROUP BY ?thing ORDER BY ?length ?thing
    """


def _names(things: str = "", tests: str = "") -> str:
    """A pattern in which `?by`, a predicate or a class of records, gives `?thing` a `?name`."""
    # Both branches repeat the bindings and filters, since a store may evaluate each on its own.
    tests = f"FILTER isLiteral(?name) {tests}"
    return f"""{{
        {{ {things} {values("by", PREDICATES)} ?thing ?by ?name {tests} }} UNION {{
            {things} ?record {DM.hasRepresented} ?thing ; {DM.hasPattern} ?pattern ; a ?by .
            ?pattern {DM.hasContent} ?name FILTER (?by IN ({", ".join(RECORDS)})) {tests}
        }}
    }}"""


def _entry(thing: Term, names: Sequence[tuple[Kind, int, str]]) -> Entry:
    ranked = [(kind, text) for kind, _, text in sorted(names) if text.strip()]
    label = next((text for kind, text in ranked if kind <= Kind.IDENTIFIER), None)
    summary = next((text for kind, text in ranked if kind == Kind.PROSE), None)
    all_names = {text for kind, text in ranked if kind < Kind.PROSE}
    return Entry(thing, label, summary, tuple(sorted(all_names)))
