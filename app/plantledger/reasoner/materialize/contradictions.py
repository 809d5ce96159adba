"""Finds the matches of the rules that conclude FALSE. Nothing is stored: `added` tells the new."""

import re
from collections.abc import Iterator, Mapping, Sequence

from plantledger.findings import Contradiction
from plantledger.rdf.terms import PREFIXES, Term, abbreviate
from plantledger.reasoner.language.rules import Rule
from plantledger.reasoner.materialize.join import Join, union
from plantledger.reasoner.materialize.statistics import Census
from plantledger.reasoner.materialize.workspace import EVERYTHING, FEW, Workspace

_NAMED = re.compile(r"\?\w+")
_RECENT = "reasoner_recent"


def count(work: Workspace, since: int | None) -> int:
    clashes = _clashes(work, since)
    return work.db.count(f"SELECT count(*) FROM {clashes}") if clashes else 0


def find(work: Workspace, since: int | None, limit: int | None) -> list[Contradiction]:
    clashes = _clashes(work, since)
    rows = clashes and work.db.rows(f"SELECT match FROM {clashes} ORDER BY ALL LIMIT ?", [limit])
    if not rows:
        return []
    texts = work.db.texts({abs(id) for (match,) in rows for id in match[1:]})
    checks = work.program.checks
    prefixes = {**dict(work.db.rows("SELECT prefix, iri FROM prefixes")), **PREFIXES}
    return [_contradiction(checks[n], ids, texts, prefixes) for ((n, *ids),) in rows]


def _clashes(work: Workspace, since: int | None) -> str | None:
    """A query for one match of each: its rule's number, then the ids of its facts.

    Matches that the words would tell alike, such as `a` with `b` and `b` with `a`, are one.
    """
    names = sorted({rule.name for rule in work.program.checks})
    selects = []
    for rule, join in _joins(work, since):
        named = ", ".join(map(join.column, _NAMED.findall(rule.words)))
        match = f"[{work.program.checks.index(rule)}] || {join.premises()}"
        columns = (
            f"{names.index(rule.name)} AS rule, list_sort([{named}]) AS named, {match} AS match"
        )
        selects.append(join.select(columns))
    if not selects:
        return None
    return f"(SELECT min(match) AS match FROM {union(selects)} GROUP BY rule, named)"


def _joins(work: Workspace, since: int | None) -> Iterator[tuple[Rule, Join]]:
    rules = [rule for rule in work.program.checks if work.can_match(rule)]
    if since is None:
        yield from ((rule, Join(work, rule)) for rule in rules)
        return
    recent = f"(FROM {EVERYTHING} WHERE added > {since})"
    size = work.db.temporary(_RECENT, f"FROM {recent} LIMIT {FEW + 1}")
    few = size <= FEW
    census = Census(work.tally(_RECENT if few else recent, size))
    for rule in rules:
        old: dict[int, str] = {}
        for number, pattern in enumerate(rule.body):
            if census.has(work.kinds(rule, pattern)):
                home = work.home(pattern)
                new = _RECENT if few else f"(FROM {home} WHERE added > {since})"
                yield rule, Join(work, rule, old | {number: new})
                old[number] = f"(FROM {home} WHERE added <= {since})"


def _contradiction(
    rule: Rule, ids: Sequence[int], texts: Mapping[int, Term], prefixes: Mapping[str, str]
) -> Contradiction:
    terms = [texts[abs(id)] for id in ids]
    triples = list(zip(terms[::3], terms[1::3], terms[2::3], strict=True))
    matched = list(zip(rule.body, triples, strict=True))
    values = {
        place: term
        for pattern, triple in matched
        for place, term in zip(pattern.places, triple, strict=True)
    }
    message = _NAMED.sub(lambda name: abbreviate(values[name[0]], prefixes), rule.words)
    facts = dict.fromkeys(triple for pattern, triple in matched if not pattern.lemma)
    return Contradiction(rule.name, message, tuple(facts))
