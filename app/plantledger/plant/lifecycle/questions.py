"""What held for a thing at a time, and over its whole life."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any, cast

from plantledger.errors import NotFoundError
from plantledger.ledger import Database
from plantledger.plant.lifecycle import descriptions, lives, times
from plantledger.plant.lifecycle.facts import Facts, terms_in
from plantledger.plant.lifecycle.lives import Lives
from plantledger.plant.lifecycle.values import (
    Event,
    Individual,
    Installation,
    Link,
    Property,
    Stage,
    State,
    Timeline,
    respelled,
)
from plantledger.rdf.terms import RDF, Term
from plantledger.relational import expressions

_KNOWN = "SELECT 1 FROM facts WHERE s IN $given OR o IN $given LIMIT 1"
_PARTS = "SELECT o FROM {ompek:temporal_whole_part} WHERE s IN $given"
_WHOLES = "SELECT s FROM {ompek:temporal_whole_part} WHERE o IN $given"
# Composition is transitive, so of the plain kind only what is stated counts as a part.
_LINKS = """
    WITH
    near AS MATERIALIZED (
        SELECT s, p, o FROM {ompek:*} WHERE (s IN $given OR o IN $given) AND p IN (
            {id ompek:assembly_of_individual}, {id ompek:feature_whole_part},
            {id ompek:arrangement_of_individual}, {id ompek:participation},
            {id ompek:temporal_whole_part}, {id ompek:temporal_bounding},
            {id ompek:direct_connection}, {id ompek:indirect_connection},
            {id ompek:connection_of_individual}
        )
        UNION SELECT s, {id ompek:composition_of_individual}, o FROM (
            FROM {stated ompek:composition_of_individual}
            UNION SELECT a.o, b.o FROM {dm:hasWhole} a JOIN {dm:hasPart} b USING (s)
            WHERE s NOT IN (SELECT s FROM {dm:hasRecordLogicallyDeleted})
        ) WHERE s IN $given OR o IN $given
    ),
    closest AS (
        FROM near EXCEPT SELECT near.s, up.o, near.o FROM near
        JOIN {rdfs:subPropertyOf} up ON up.s = p AND up.s <> up.o
    )
    SELECT s, p, o, p IN (
        {id ompek:direct_connection}, {id ompek:indirect_connection},
        {id ompek:connection_of_individual}
    ) FROM closest WHERE p NOT IN ({id ompek:temporal_whole_part}, {id ompek:temporal_bounding})
"""
_EVENTS = """
    SELECT bound.o, any_value(beginning), begins_it, bound.s,
        list(DISTINCT cause.o) FILTER (cause.o > 0)
    FROM (
        SELECT *, true AS begins_it FROM {ompek:beginning} UNION ALL SELECT *, false
        FROM {ompek:ending}
    ) bound
    LEFT JOIN {life} ON node = bound.o LEFT JOIN {ompek:cause_of_event} cause ON cause.s = bound.o
    WHERE bound.s IN $given GROUP BY ALL
"""
_BOUNDS = "SELECT o FROM {ompek:temporal_bounding} WHERE s IN $given"
_LABELS = f"""
    SELECT s, first(o ORDER BY NOT starts_with(coalesce({expressions.language("text")}, 'en'),
        'en'), text)
    FROM (FROM {{rdfs:label}} UNION ALL FROM {{skos:prefLabel}}) JOIN terms ON id = o
    WHERE s IN $given AND {expressions.is_literal("text")} GROUP BY s
"""
_QUERIES = (
    _PARTS,
    _WHOLES,
    _LINKS,
    _EVENTS,
    _BOUNDS,
    _LABELS,
    *lives.QUERIES,
    *descriptions.QUERIES,
)


def state(db: Database, thing: Term, on: str | None = None) -> State[Term]:
    """`on` is a day, a month or a year, of which any moment counts; or a moment; or else now."""
    asked = times.asked(on)
    time = times.span_of(asked)
    assert time
    facts, node = _about(db, thing)
    parts = _step(facts, _PARTS, {node}) - {node}
    wholes = _step(facts, _WHOLES, {node, *parts})
    kin = {node, *parts, *wholes, *_step(facts, _PARTS, wholes)}
    links = facts.rows(_LINKS, kin)
    known = Lives(facts, kin.union(*((s, o) for s, _, o, _ in links)))
    answer: State[Any] = State(
        **vars(known.individual(node, time)), on=asked, exists=known.holds(node, time)
    )
    if not answer.exists:
        return cast(State[Term], _spelled(facts, answer))

    held = {each for each in kin if known.holds(each, time)}
    stays = known.installations(held & {node, *parts, *known.wholes[node]})
    real = [each for each in stays if not each.planned]
    own = {node, *(each for each in held & parts if answer.planned or not known.is_planned(each))}
    bearers = _bearers(known, own, held)
    classes, properties = descriptions.classes_and_properties(facts, bearers, own, known.wholes)

    def linked(rows: Iterable[tuple[int, int, int]]) -> tuple[Link[int], ...]:
        return tuple(
            Link(other, relation, known.outermost(other), known.is_planned(other), bearer)
            for bearer, relation, other in rows
            if bearer in bearers and known.holds(other, time)
        )

    answer = replace(
        answer,
        installed=tuple({each.item for each in real} - {node}),
        installed_at=tuple({each.tag for each in real} - {node}),
        installations=tuple(stays),
        temporal_parts=tuple(known.individual(each, time) for each in held & parts),
        classes=tuple(classes),
        properties=tuple(properties),
        parts=linked((s, p, o) for s, p, o, connects in links if not connects),
        part_of=linked((o, p, s) for s, p, o, connects in links if not connects),
        connections=linked((s, p, o) for s, p, o, connects in links if connects),
        approvals=tuple(descriptions.approvals(facts, bearers)),
    )
    return cast(State[Term], _spelled(facts, answer))


def timeline(db: Database, thing: Term, *, brief: bool = False) -> Timeline[Term]:
    """A `brief` one has no events, approvals or labels, and takes half the time."""
    facts, node = _about(db, thing)
    parts = _step(facts, _PARTS, {node}) - {node}
    own = {node, *parts}
    known = Lives(facts, own if brief else own | _step(facts, _BOUNDS, own))
    events = [] if brief else facts.rows(_EVENTS, own)
    answer = Timeline(
        **vars(known.individual(node)),
        installations=tuple(known.installations(own | known.wholes[node])),
        temporal_parts=tuple(map(known.individual, parts)),
        events=tuple(
            Event(iri, at, begins, of, tuple(by or ())) for iri, at, begins, of, by in events
        ),
        approvals=() if brief else tuple(descriptions.approvals(facts, own)),
    )
    return cast(Timeline[Term], _spelled(facts, answer, labelled=not brief))


def _about(db: Database, thing: Term) -> tuple[Facts, int]:
    facts = Facts(db, db.lookup({thing, RDF.type, *terms_in("".join(_QUERIES))}), thing)
    if not facts.rows(_KNOWN, [facts.id(thing)]):
        raise NotFoundError(f"nothing is known about {thing}")
    return facts, facts.id(thing)


def _step(facts: Facts, query: str, nodes: Collection[int]) -> set[int]:
    return {node for (node,) in facts.rows(query, nodes)} if nodes else set()


def _bearers(known: Lives, own: set[int], held: set[int]) -> set[int]:
    """Those that coincide with a thing and its parts: their wholes, and the wholes' other parts.

    On the day that an item is moved, its stay at one tag says nothing about the other.
    """
    wholes = set().union(*(known.wholes[each] for each in own))
    elsewhere = {each.iri for each in known.installations(held - own - wholes)}
    others = (
        each
        for each in held
        if wholes & known.wholes[each]
        and elsewhere.isdisjoint({each, *known.wholes[each]})
        and not known.is_planned(each)
    )
    return {*own, *wholes, *others}


def _spelled(facts: Facts, answer: Any, *, labelled: bool = True) -> Any:
    """An answer in ids, as one in terms and with their labels."""
    met: set[Any] = set()
    respelled(answer, met.add)
    ids = {each for each in met if isinstance(each, int)}
    labels: dict[int, int] = dict(facts.rows(_LABELS, ids)) if labelled else {}
    texts = facts.db.texts(ids.union(labels.values()))
    return respelled(replace(answer, labels=labels), lambda term: texts.get(term, term), _ordered)


def _ordered(value: Any, /, **members: Any) -> Any:
    lists = (name for name in members if isinstance(members[name], tuple) and name != "statement")
    return replace(value, **members | {n: tuple(sorted(members[n], key=_place)) for n in lists})


def _place(value: object) -> tuple[object, ...]:
    """In the order of time, an ending before a beginning, and then of names."""

    def moment(time: Term | None, open: datetime) -> datetime:
        return span.first if time and (span := times.span_of(time)) else open

    match value:
        case Event():
            return moment(value.at, datetime.max), value.begins, repr(value)
        case Individual() | Installation() | Stage():
            start, end = moment(value.beginning, datetime.min), moment(value.ending, datetime.max)
            return start, end, repr(value)
        case Property():
            return value.kind or "", repr(value)
    return (repr(value),)
