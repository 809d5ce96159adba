"""Finds the matches of the rules that conclude FALSE. They are queried for, and never stored."""

import re
from collections.abc import Iterator, Mapping, Sequence

from plantledger.findings import Contradiction
from plantledger.ledger import catalog
from plantledger.rdf.terms import PL, Term, abbreviate
from plantledger.reasoner.language.rules import InferenceRule
from plantledger.reasoner.materialize.join import Anchor, Join
from plantledger.reasoner.materialize.statistics import PredicateStatistics
from plantledger.reasoner.materialize.workspace import EVERYTHING, FEW, Workspace
from plantledger.relational import CLOSURE
from plantledger.relational.sql import union

_NAMED = re.compile(r"\?\w+")


def count(work: Workspace, since: int | None) -> int:
    matches = _matches(work, since)
    return work.db.count(f"SELECT count(*) FROM {matches}") if matches else 0


def find(work: Workspace, since: int | None, limit: int | None) -> list[Contradiction]:
    matches = _matches(work, since)
    rows = matches and work.db.rows(f"SELECT match FROM {matches} ORDER BY ALL LIMIT ?", [limit])
    if not rows:
        return []
    texts = work.db.texts({abs(id) for (match,) in rows for id in match[1:]})
    checks = work.program.checks
    prefixes = catalog.known_prefixes(work.db)
    return [_contradiction(checks[n], ids, texts, prefixes) for ((n, *ids),) in rows]


def _matches(work: Workspace, since: int | None) -> str | None:
    """A query with a list for each contradiction: its rule's number, then the ids of its facts.

    Matches whose messages name the same terms, such as `a` with `b` and `b` with `a`, count once.
    """
    names = sorted({rule.name for rule in work.program.checks})
    selects = []
    for rule, join in _joins(work, since):
        named = ", ".join(map(join.column, _NAMED.findall(rule.description)))
        match = f"[{work.program.checks.index(rule)}] || {join.premises()}"
        columns = (
            f"{names.index(rule.name)} AS rule, list_sort([{named}]) AS named, {match} AS match"
        )
        selects.append(join.select(columns))
    if not selects:
        return None
    return f"(SELECT min(match) AS match FROM {union(selects)} GROUP BY rule, named)"


def _joins(work: Workspace, since: int | None) -> Iterator[tuple[InferenceRule, Join]]:
    """Joins for all matches, or for those that use a fact added after the commit `since`."""
    rules = [rule for rule in work.program.checks if work.can_match(rule)]
    if since is None:
        yield from ((rule, Join(work, rule)) for rule in rules)
        return
    recent = EVERYTHING.where(f"added > {since}")
    copy = work.db.materialize("recent", f"FROM {recent} LIMIT {FEW + 1}")
    few = copy.size <= FEW
    statistics = PredicateStatistics(work.count_kinds(copy if few else recent, copy.size))
    for rule in rules:
        old: dict[int, object] = {}
        for number, pattern in enumerate(rule.body):
            if statistics.has(work.kinds(rule, pattern)):
                table = work.table_for(pattern)
                new = copy if few else table.where(f"added > {since}")
                yield rule, Join(work, rule, old | {number: new})
                old[number] = table.where(f"added <= {since}")
    yield from _no_longer_withdrawn(work, rules, since)


def _no_longer_withdrawn(
    work: Workspace, rules: Sequence[InferenceRule], since: int
) -> Iterator[tuple[InferenceRule, Join]]:
    """Joins for the matches that a withdrawal kept from counting until the commit after `since`."""
    mark = work.ids.get(PL.withdrawn, 0)
    lifted = CLOSURE.removed_by(since + 1).where(f"p = {mark}")
    if work.statistics.has({(mark, 0)}) and work.db.rows(f"{lifted} LIMIT 1"):
        for rule in rules:
            for pattern in (each for each in rule.unless if each.p == PL.withdrawn):
                yield rule, Join(work, rule, anchor=Anchor(pattern, lifted))


def _contradiction(
    rule: InferenceRule, ids: Sequence[int], texts: Mapping[int, Term], prefixes: Mapping[str, str]
) -> Contradiction:
    terms = [texts[abs(id)] for id in ids]
    triples = list(zip(terms[::3], terms[1::3], terms[2::3], strict=True))
    matched = list(zip(rule.body, triples, strict=True))
    values = {
        place: term
        for pattern, triple in matched
        for place, term in zip(pattern.places, triple, strict=True)
    }
    message = _NAMED.sub(lambda name: abbreviate(values[name[0]], prefixes), rule.description)
    facts = dict.fromkeys(triple for pattern, triple in matched if not pattern.lemma)
    return Contradiction(rule.name, message, tuple(facts))
