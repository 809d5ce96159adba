"""A thing's relationships as sentences, the same whichever way each was written.

The closure says one thing many times: a component is also a part, and so is a part of a part.
Only the nearest and most specific way of saying it is kept.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from plantledger.browse.reader import Reader, Values
from plantledger.browse.taxonomy import is_model, without_aliases
from plantledger.browse.text.wording import VERBS, Phrase, joined
from plantledger.browse.thing.facts import FactGroup
from plantledger.browse.thing.records import Record
from plantledger.rdf.terms import DM, OMPEK, RDF, RDFS, Term, Triple

# Other sections of the page show these: that of a class, and the table of properties.
_SHOWN_ELSEWHERE = {
    (OMPEK.classification, True),
    (OMPEK.specialization, False),
    (OMPEK.specialization, True),
    (OMPEK.indirect_property, False),
}
_NOT_ROLES = {DM.hasRepresented, DM.hasPattern}

_Key: TypeAlias = tuple[Term, bool, Term]  # predicate, incoming, the other end


@dataclass
class RelationEnd:
    """`inferred` is the triple that links to `other`, unless it is asserted or has a record."""

    other: Term
    inferred: Triple | None = None
    records: list[Record] = field(default_factory=list)
    detail: Phrase = ()


@dataclass(frozen=True)
class Relation:
    """If `links` is only a sample, `more` is the group of facts that has the rest."""

    verb: Phrase
    incoming: bool
    links: tuple[RelationEnd, ...]
    more: FactGroup | None = None


def relations(
    reader: Reader,
    thing: Term,
    types: Sequence[Term],
    groups: Sequence[FactGroup],
    records: Sequence[Record],
    nearby: Collection[Term],
) -> list[Relation]:
    """`nearby` are the things that share a record or a template instance with this one."""
    links = dict(_from_facts(groups, nearby))
    links |= _from_types(reader, types, groups)
    for record in records:
        subject, predicate, object_ = record.states
        for incoming, near, other in ((False, subject, object_), (True, object_, subject)):
            key = _key(predicate, incoming, other)
            if near == thing and (key[:2] not in _SHOWN_ELSEWHERE or record.remarks):
                link = links.setdefault(key, RelationEnd(other))
                link.records.append(record)
                link.inferred = None
    return list(_by_verb(reader, _without_implied(reader, links), groups))


def roles(thing: Term, described: dict[Term, Values]) -> list[Relation]:
    """Sentences for the records that no direct property stands for, such as those on classes."""
    links = defaultdict(list)
    for record, values in described.items():
        attributes = [(p, o) for p in values if p in DM and p not in _NOT_ROLES for o in values[p]]
        others = joined((pair for pair in attributes if pair[1] != thing), "and")
        for attribute, value in attributes:
            if value == thing:
                links[attribute].append(
                    RelationEnd(record, detail=("with", *others) if others else ())
                )
    return [Relation(("is the", role, "in"), True, tuple(links[role])) for role in sorted(links)]


def _key(predicate: Term, incoming: bool, other: Term) -> _Key:
    forwards, backwards = VERBS[predicate]
    return predicate, incoming and forwards != backwards, other


def _from_facts(
    groups: Sequence[FactGroup], nearby: Collection[Term]
) -> Iterator[tuple[_Key, RelationEnd]]:
    facts = [
        (group, fact)
        for group in groups
        if group.predicate in VERBS
        and group.predicate != OMPEK.classification
        and (group.predicate, group.incoming) not in _SHOWN_ELSEWHERE
        for fact in group.facts
    ]
    # Asserted ones last, so that they win where a connection is known in both directions.
    for group, fact in sorted(facts, key=lambda pair: not pair[1].inferred):
        chained = fact.inferred and group.predicate == OMPEK.composition_of_individual
        if not chained or fact.other in nearby:
            link = RelationEnd(fact.other, fact.triple if fact.inferred else None)
            yield _key(group.predicate, group.incoming, fact.other), link


def _from_types(
    reader: Reader, types: Sequence[Term], groups: Sequence[FactGroup]
) -> dict[_Key, RelationEnd]:
    facts = [
        fact
        for group in groups
        if group.predicate in (RDF.type, OMPEK.classification) and not group.incoming
        for fact in group.facts
    ]
    stated = {fact.other for fact in facts if not fact.inferred}
    return {
        (OMPEK.classification, False, fact.other): RelationEnd(
            fact.other, None if fact.other in stated else fact.triple
        )
        for fact in facts
        if fact.other in types and not is_model(reader, fact.other)
    }


def _without_implied(reader: Reader, links: dict[_Key, RelationEnd]) -> dict[_Key, RelationEnd]:
    """Leaves out an inferred link if a subproperty links the same ends."""
    above = reader.objects({predicate for predicate, _, _ in links}, RDFS.subPropertyOf)
    implied = {
        (general, incoming, other)
        for predicate, incoming, other in links
        for general in above[predicate] - {predicate}
    }
    return {key: link for key, link in links.items() if key not in implied or not link.inferred}


def _by_verb(
    reader: Reader, links: dict[_Key, RelationEnd], groups: Sequence[FactGroup]
) -> Iterator[Relation]:
    order = list(VERBS)
    cut_short = {(group.predicate, group.incoming): group for group in groups if not group.is_whole}
    keys = defaultdict(list)
    for key in sorted(links, key=lambda key: (order.index(key[0]), not key[1])):
        keys[VERBS[key[0]][key[1]]].append(key)
    for verb, found in keys.items():
        by_other = {key[2]: links[key] for key in found}
        others = reader.sorted(without_aliases(reader, by_other))
        more = next((cut_short[key[:2]] for key in found if key[:2] in cut_short), None)
        yield Relation((verb,), found[0][1], tuple(map(by_other.__getitem__, others)), more)
