"""The facts from and to a thing, grouped by predicate, each marked as asserted or inferred."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import singledispatch

from plantledger.browse.paging import Page, page_of_terms
from plantledger.browse.reader import Graph
from plantledger.browse.taxonomy import TRIVIAL, is_model, twins
from plantledger.rdf.terms import Term, Triple, is_blank

SAMPLE = 30


@dataclass(frozen=True)
class Fact:
    """`other` is the end that is not the page's thing."""

    triple: Triple
    other: Term
    inferred: bool


@dataclass(frozen=True)
class FactGroup:
    """How many facts have one predicate and direction, and some of them, asserted ones first."""

    predicate: Term
    incoming: bool
    total: int
    facts: tuple[Fact, ...]

    @property
    def others(self) -> list[Term]:
        return [fact.other for fact in self.facts]

    @property
    def is_whole(self) -> bool:
        return len(self.facts) == self.total


def groups_around(graph: Graph, thing: Term, infer: bool) -> list[FactGroup]:
    rows = graph.db.rows(" UNION ALL ".join(_summaries(graph.id(thing), infer)))
    terms = graph.terms(id for _, _, p, _, sample in rows for id in (p, *sample))
    graph.entries(terms[id] for _, _, p, _, sample in rows for id in (p, *sample))
    asserted = {(incoming, p): sample for given, incoming, p, _, sample in rows if given}
    groups = []
    for given, incoming, p, total, sample in rows:
        if given and infer:
            continue
        # If the asserted ones do not fill the sample, it has them all, and the rest are inferred.
        stated = asserted.get((incoming, p), [])
        derived = [id for id in sample if id not in stated][: SAMPLE - len(stated)]
        facts = (
            fact_of(thing, terms[p], other, incoming, inferred)
            for ids, inferred in ((stated, False), (derived, True))
            for other in _telling_first(graph, (terms[id] for id in ids))
        )
        groups.append(FactGroup(terms[p], incoming, total, tuple(facts)))
    order = {p: n for n, p in enumerate(graph.sorted(group.predicate for group in groups))}
    return sorted(groups, key=lambda g: (g.incoming, g.facts[0].inferred, order[g.predicate]))


@singledispatch
def page_of_facts(
    graph: Graph, thing: Term, predicate: Term, *, incoming: bool, infer: bool, number: int
) -> Page[Fact]:
    near, far = "os" if incoming else "so"
    where = f"{near} = {graph.id(thing)} AND p = {graph.id(predicate)}"
    select = f"SELECT {far} AS id FROM {'facts' if infer else 'given'} WHERE {where}"
    page = page_of_terms(graph, select, number)
    stated = graph.select(
        f"SELECT {far} FROM given WHERE {where} AND {graph.among(far, page.items)}"
    )
    facts = (fact_of(thing, predicate, o, incoming, (o,) not in stated) for o in page.items)
    return Page(tuple(facts), number, page.total)


def _summaries(thing: int, infer: bool) -> Iterator[str]:
    for table in ("given", "facts") if infer else ("given",):
        # A triple may be given in several graphs. That matters only where these counts are shown.
        distinct = "" if infer else "DISTINCT"
        for near, far in ("so", "os"):
            yield f"""
                SELECT {table == "given"}, {near == "o"}, p, count(*), min({far}, {SAMPLE})
                FROM (SELECT {distinct} p, {far} FROM {table} WHERE {near} = {thing}) GROUP BY p
            """


def _telling_first(graph: Graph, terms: Iterable[Term]) -> list[Term]:
    """The library's classes, then the model's, then those that say nothing new."""
    idle = TRIVIAL | graph.remembered(twins)
    return sorted(graph.sorted(terms), key=lambda t: (t in idle, is_model(graph, t), is_blank(t)))


def fact_of(thing: Term, predicate: Term, other: Term, incoming: bool, inferred: bool) -> Fact:
    triple = (other, predicate, thing) if incoming else (thing, predicate, other)
    return Fact(triple, other, inferred)
