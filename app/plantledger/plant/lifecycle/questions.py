"""`state` and `timeline`: what held for a thing at one time, and over its whole life."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any, TypeVar

from plantledger.errors import NotFoundError
from plantledger.ledger import Database
from plantledger.plant.lifecycle import descriptions, lives, times
from plantledger.plant.lifecycle.answers import (
    Event,
    Individual,
    Installation,
    Link,
    Stage,
    State,
    Timeline,
    map_terms,
)
from plantledger.plant.lifecycle.lives import Lives
from plantledger.plant.lifecycle.views import VIEWS
from plantledger.plant.properties import Property
from plantledger.rdf.terms import Term
from plantledger.relational import Graph, labels, sql
from plantledger.relational.query_templates import TemplateRunner, terms_in

Answer = TypeVar("Answer", State[Any], Timeline[Any])

_KNOWN = "SELECT 1 FROM {CLOSURE} WHERE s IN $nodes OR o IN $nodes LIMIT 1"
_WITHDRAWN = "SELECT 1 FROM {CLOSURE} WHERE s IN $nodes AND p = {id pl:withdrawn}"
_PARTS = "SELECT o FROM {ompek:temporal_whole_part} WHERE s IN $nodes"
_WHOLES = "SELECT s FROM {ompek:temporal_whole_part} WHERE o IN $nodes"
# Composition is transitive, so of the plain kind only what is stated counts as a part.
_LINKS = """
    WITH
    near AS MATERIALIZED (
        SELECT s, p, o FROM {ompek:*} WHERE (s IN $nodes OR o IN $nodes) AND p IN (
            {id ompek:assembly_of_individual}, {id ompek:feature_whole_part},
            {id ompek:arrangement_of_individual}, {id ompek:participation},
            {id ompek:temporal_whole_part}, {id ompek:temporal_bounding},
            {id ompek:direct_connection}, {id ompek:indirect_connection},
            {id ompek:connection_of_individual}
        )
        UNION SELECT s, {id ompek:composition_of_individual}, o FROM (
            FROM {stated ompek:composition_of_individual}
            UNION SELECT a.o, b.o FROM {dm:hasWhole} a JOIN {dm:hasPart} b USING (s)
        ) WHERE s IN $nodes OR o IN $nodes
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
    WHERE bound.s IN $nodes GROUP BY ALL
"""
_BOUNDS = "SELECT o FROM {ompek:temporal_bounding} WHERE s IN $nodes"
_TEMPLATES = (_PARTS, _WHOLES, _LINKS, _EVENTS, _BOUNDS, *lives.TEMPLATES, *descriptions.TEMPLATES)


def state(db: Database, thing: Term, on: str | None = None) -> State[Term]:
    """`on` is a day, a month or a year, of which any moment counts; or a moment; or else now."""
    asked = times.asked(on)
    time = times.span_of(asked)
    assert time
    runner, node = _about(db, thing)
    parts = _step(runner, _PARTS, {node}) - {node}
    wholes = _step(runner, _WHOLES, {node, *parts})
    related = {node, *parts, *wholes, *_step(runner, _PARTS, wholes)}
    links = runner.rows(_LINKS, nodes=related)
    known = Lives(runner, related.union(*((s, o) for s, _, o, _ in links)))
    exists = known.holds(node, time) and not runner.rows(_WITHDRAWN, nodes=[node])
    answer: State[Any] = State(**vars(known.individual(node, time)), on=asked, exists=exists)
    if not answer.exists:
        return _decoded(runner.graph, answer)

    held = {each for each in related if known.holds(each, time)}
    stays = known.installations(held & {node, *parts, *known.wholes[node]})
    real = [each for each in stays if not each.planned]
    own = {node, *(each for each in held & parts if answer.planned or not known.is_planned(each))}
    sources = _sources(known, own, held)
    classes, properties = descriptions.classes_and_properties(runner, sources, own, known.wholes)

    def linked(rows: Iterable[tuple[int, int, int]]) -> tuple[Link[int], ...]:
        return tuple(
            Link(other, relation, known.outermost(other), known.is_planned(other), source)
            for source, relation, other in rows
            if source in sources and known.holds(other, time)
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
        approvals=tuple(descriptions.approvals(runner, sources)),
    )
    return _decoded(runner.graph, answer)


def timeline(db: Database, thing: Term, *, brief: bool = False) -> Timeline[Term]:
    """A `brief` one has no events, approvals or labels, and takes half the time."""
    runner, node = _about(db, thing)
    parts = _step(runner, _PARTS, {node}) - {node}
    own = {node, *parts}
    known = Lives(runner, own if brief else own | _step(runner, _BOUNDS, own))
    events = [] if brief else runner.rows(_EVENTS, nodes=own)
    answer: Timeline[Any] = Timeline(
        **vars(known.individual(node)),
        installations=tuple(known.installations(own | known.wholes[node])),
        temporal_parts=tuple(map(known.individual, parts)),
        events=tuple(
            Event(iri, at, begins, of, tuple(by or ())) for iri, at, begins, of, by in events
        ),
        approvals=() if brief else tuple(descriptions.approvals(runner, own)),
    )
    return _decoded(runner.graph, answer, labelled=not brief)


def _about(db: Database, thing: Term) -> tuple[TemplateRunner, int]:
    """A runner that shows the thing under the name that was asked for, and the thing's id."""
    graph = Graph(db)
    # One scan finds all the terms that the queries will name.
    graph.ids({thing, *labels.VOCABULARY, *terms_in("".join(_TEMPLATES), VIEWS)})
    runner = TemplateRunner(graph, VIEWS, preferred=thing)
    if not runner.rows(_KNOWN, nodes=[graph.id(thing)]):
        raise NotFoundError(f"nothing is known about {thing}")
    return runner, graph.id(thing)


def _step(runner: TemplateRunner, query: str, nodes: Collection[int]) -> set[int]:
    return {node for (node,) in runner.rows(query, nodes=nodes)} if nodes else set()


def _sources(known: Lives, own: set[int], held: set[int]) -> set[int]:
    """The individuals whose facts hold for `own`: itself, its temporal wholes and their parts.

    `held` are those that exist at the time. An item that is moved has two installations on that
    day, and the one at the other tag is left out.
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


def _decoded(graph: Graph, answer: Answer, *, labelled: bool = True) -> Answer:
    """The answer with terms in place of ids, with their labels, and with its lists in order."""
    met: set[int | Term] = set()
    map_terms(answer, met.add)
    ids = {each for each in met if isinstance(each, int)}
    if labelled:
        found = graph.db.rows(f"SELECT id, literal FROM {labels.labels(graph, sql.id_rows(ids))}")
        answer = replace(answer, labels=dict(found))
    terms = graph.terms(ids)
    decoded: Answer = map_terms(answer, lambda id: terms[id] if id in ids else id, _ordered)
    return decoded


def _ordered(value: Any, /, **members: Any) -> Any:
    """Like `replace`, but sorts each list. An approval's `statement` is a triple, not a list."""
    lists = (name for name in members if isinstance(members[name], tuple) and name != "statement")
    return replace(value, **members | {n: tuple(sorted(members[n], key=_sort_key)) for n in lists})


def _sort_key(value: object) -> tuple[object, ...]:
    """Sorts by time, with an ending before a beginning, and then by name."""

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
