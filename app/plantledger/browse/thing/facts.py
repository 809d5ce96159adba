"""The facts from and to a thing, grouped by predicate, each marked as asserted or inferred."""

from collections.abc import Iterable
from dataclasses import dataclass

from plantledger.browse.paging import Page
from plantledger.browse.reader import Neighbours, Reader
from plantledger.browse.taxonomy import TRIVIAL, dm_equivalents, is_model
from plantledger.rdf.terms import Term, Triple, is_blank


@dataclass(frozen=True)
class Fact:
    """`other` is the end of the triple that is not the page's thing."""

    triple: Triple
    other: Term
    inferred: bool


@dataclass(frozen=True)
class FactGroup:
    """A sample of the `total` facts with one predicate and direction, asserted ones first."""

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


def fact_groups(reader: Reader, thing: Term, infer: bool) -> list[FactGroup]:
    """Outgoing groups come before incoming ones, and asserted before wholly inferred ones."""
    samples = [each for each in reader.sample_neighbours(thing, infer) if each.terms]
    # One look-up fetches the names for all the sorting below.
    reader.entries(term for each in samples for term in (each.predicate, *each.terms))
    groups = []
    for sample in samples:
        facts = (_fact(thing, sample, other) for other in _informative_first(reader, sample.terms))
        asserted_first = tuple(sorted(facts, key=lambda fact: fact.inferred))
        groups.append(FactGroup(sample.predicate, sample.incoming, sample.total, asserted_first))
    order = {p: n for n, p in enumerate(reader.sorted(group.predicate for group in groups))}
    return sorted(groups, key=lambda g: (g.incoming, g.facts[0].inferred, order[g.predicate]))


def page_of_facts(
    reader: Reader, thing: Term, predicate: Term, *, incoming: bool, infer: bool, number: int
) -> Page[Fact]:
    found = reader.page_of_neighbours(
        thing, predicate, incoming=incoming, infer=infer, number=number
    )
    return Page(tuple(_fact(thing, found, other) for other in found.terms), number, found.total)


def _informative_first(reader: Reader, terms: Iterable[Term]) -> list[Term]:
    """The library's classes, then the model's, then those that add nothing, such as `owl:Thing`."""
    idle = TRIVIAL | reader.cached(dm_equivalents)
    return sorted(reader.sorted(terms), key=lambda t: (t in idle, is_model(reader, t), is_blank(t)))


def _fact(thing: Term, neighbours: Neighbours, other: Term) -> Fact:
    subject, object_ = (other, thing) if neighbours.incoming else (thing, other)
    return Fact((subject, neighbours.predicate, object_), other, other not in neighbours.asserted)
