"""A front end's versions of those parts of a thing's page that the ledger answers in SQL."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import TypeAlias

from plantledger.browse.facts import SAMPLE, Fact, FactGroup, fact_of, page_of_facts
from plantledger.browse.paging import PAGE_SIZE, Page
from plantledger.browse.reader import Table
from plantledger.browse.remote.catalogue import paged
from plantledger.browse.remote.reader import RemoteGraph
from plantledger.browse.remote.sparql_text import node
from plantledger.browse.taxonomy import is_model, most_specific, once_each
from plantledger.browse.thing.resource import Resource, is_known, resource
from plantledger.rdf.terms import OWL, RDF, Term, is_blank, lexical

Samples: TypeAlias = dict[Term, list[Term]]


@is_known.register
def _is_known(graph: RemoteGraph, thing: Term) -> bool:
    it = node(thing)
    ask = f"ASK {{ {{ {it} ?p ?o }} UNION {{ ?s {it} ?o }} UNION {{ ?s ?p {it} }} }}"
    return graph.front_end.query(ask).boolean() or lexical(thing) in graph.front_end.graphs()


@once_each.register
def _once_each(graph: RemoteGraph, things: Collection[Term]) -> list[Term]:
    same = graph.objects(things, OWL.sameAs)
    return [t for t in things if not any(other < t and other in things for other in same[t])]


@resource.register
def _resource(graph: RemoteGraph, thing: Term, infer: bool = True) -> Resource:
    groups = (*_groups(graph, thing, False, infer), *_groups(graph, thing, True, infer))
    stated = graph.match(_table(infer), s=[thing], p=[RDF.type])
    types = most_specific(graph, (type_ for _, _, type_ in stated))
    entry = graph.entries([thing]).get(thing)
    return Resource(
        term=thing,
        types=tuple(types),
        library_types=tuple(type_ for type_ in types if not is_model(graph, type_)),
        aliases=tuple(a for a in entry.aliases if a != entry.label) if entry else (),
        trail=(),
        record=None,
        relations=(),
        quantities=(),
        template_instances=(),
        steps=None,
        as_class=None,
        groups=groups,
        changes=(),
    )


@page_of_facts.register
def _page_of_facts(
    graph: RemoteGraph, thing: Term, predicate: Term, *, incoming: bool, infer: bool, number: int
) -> Page[Fact]:
    pattern = _pattern(thing, node(predicate), incoming)
    [count] = graph.rows(f"SELECT (COUNT(DISTINCT ?other) AS ?n) {{ {pattern} }}", _table(infer))
    listing = f"SELECT DISTINCT ?other {{ {pattern} }} ORDER BY ?other"
    rows = graph.rows(paged(listing, PAGE_SIZE, (number - 1) * PAGE_SIZE), _table(infer))
    others = graph.sorted(row["other"] for row in rows)
    # Only a subject is sure to be a thing, which a query can name.
    near = {"s": others, "o": [thing]} if incoming else {"s": [thing]}
    stated = {s if incoming else o for s, _, o in graph.match("given", p=[predicate], **near)}
    facts = (fact_of(thing, predicate, other, incoming, other not in stated) for other in others)
    return Page(tuple(facts), number, int(lexical(count["n"])))


def _groups(graph: RemoteGraph, thing: Term, incoming: bool, infer: bool) -> Iterator[FactGroup]:
    pattern = _pattern(thing, "?p", incoming)
    counting = f"SELECT ?p (COUNT(DISTINCT ?other) AS ?n) {{ {pattern} }} GROUP BY ?p"
    totals = {row["p"]: int(lexical(row["n"])) for row in graph.rows(counting, _table(infer))}
    asserted = _samples(graph, thing, incoming, totals, "given")
    known = _samples(graph, thing, incoming, totals, "facts") if infer else asserted
    graph.entries(t for sample in (totals, *asserted.values(), *known.values()) for t in sample)
    for predicate in sorted(graph.sorted(totals), key=lambda p: not asserted[p]):
        # If the asserted ones do not fill the sample, it has them all, and the rest are inferred.
        stated = graph.sorted(asserted[predicate])
        derived = sorted(graph.sorted({*known[predicate]} - {*stated}), key=is_blank)
        others = (*stated, *derived)[:SAMPLE]
        facts = (fact_of(thing, predicate, o, incoming, o not in stated) for o in others)
        yield FactGroup(predicate, incoming, totals[predicate], tuple(facts))


def _samples(
    graph: RemoteGraph, thing: Term, incoming: bool, totals: dict[Term, int], table: Table
) -> Samples:
    """For each predicate the other ends of its facts, or of `SAMPLE` of them."""
    samples: Samples = defaultdict(list)
    few = [predicate for predicate, total in totals.items() if total <= SAMPLE]
    for s, p, o in graph.match(table, p=few, **{"o" if incoming else "s": [thing]}):
        samples[p].append(s if incoming else o)
    for p in totals.keys() - few:
        listing = paged(
            f"SELECT DISTINCT ?other {{ {_pattern(thing, node(p), incoming)} }}", SAMPLE
        )
        samples[p] = [row["other"] for row in graph.rows(listing, table)]
    return samples


def _pattern(thing: Term, predicate: str, incoming: bool) -> str:
    return f"?other {predicate} {node(thing)}" if incoming else f"{node(thing)} {predicate} ?other"


def _table(infer: bool) -> Table:
    return "facts" if infer else "given"
