"""A thing's properties and their values, for `state`, the handover report and pages alike.

A value is stored in one of two ways. A *quantity* has a node of its own: a `dm:IndirectProperty`
record, a template instance, or the `dm:Property` itself. The rules in quantities.rules put its
number and unit on that node. An *attribute* is one direct triple. Withdrawn records do not count.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from plantledger.ledger import TempTable
from plantledger.ledger.database import Row
from plantledger.rdf.terms import DM, PL, PREFIXES, Term, is_iri
from plantledger.relational import hierarchy
from plantledger.relational.query_templates import TemplateRunner

T = TypeVar("T")


@dataclass(frozen=True)
class Property(Generic[T]):
    """One value of the thing `source`. `iri` is a quantity's node, and None for an attribute.

    `unit` is the symbol or name of the scale, or the scale itself if it has neither.
    """

    iri: T | None
    kind: T | None
    source: T
    value: T | None = None
    minimum: T | None = None
    maximum: T | None = None
    unit: T | None = None
    si_value: T | None = None
    si_unit: T | None = None


# Gives (thing, node, kind, rank), with a row for each class that may tell which property a quantity
# is. The best is its pl:property (rank 1), then what classifies it, then any type of a record.
_QUANTITIES = """
    WITH
    linked AS MATERIALIZED (
        FROM {pl:quantity} WHERE s IN $things
    ),
    quantity(thing, node) AS MATERIALIZED (
        FROM linked UNION (
            FROM {ompek:indirect_property} WHERE s IN $things
            EXCEPT SELECT linked.s, p.o FROM linked JOIN {dm:hasProperty} p ON p.s = linked.o
        )
        UNION FROM {rdf:type} WHERE s IN $things AND o IN (FROM {dm:Property})
    ),
    kind(node, kind, rank) AS (
        SELECT s, o, CASE p WHEN {id pl:property} THEN 1 WHEN {id rdf:type} THEN 3 ELSE 2 END
        FROM {*} WHERE s IN (SELECT node FROM quantity)
          AND p IN ({id pl:property}, {id ompek:classification}, {id rdf:type})
          AND (p = {id pl:property} OR o NOT IN (SELECT s FROM {MODEL}) AND o <> {id owl:Thing})
          AND (p <> {id rdf:type} OR s IN (SELECT s FROM {dm:hasPossessor} WHERE o IN $things))
    )
    FROM quantity LEFT JOIN kind USING (node)
"""
_BY_TYPE = 3
_FIELDS = """
    FROM {*} WHERE s IN $nodes AND p IN (
        {id pl:value}, {id pl:minimum}, {id pl:maximum}, {id pl:unit}, {id pl:scale},
        {id pl:siValue}, {id pl:siUnit}, {id dm:hasProperty}
    )
"""
# A node has the numbers and units of all its scales, unpaired. Whatever gives it one has the pair.
_ON_EACH_SCALE = """
    WITH
    property(node, o) AS MATERIALIZED (
        SELECT node, node FROM $nodes UNION FROM {dm:hasProperty} WHERE s IN $nodes
    ),
    giver AS (
        SELECT node, s FROM property JOIN {dm:hasInput} USING (o)
        UNION SELECT node, has.o FROM property JOIN {pl:quantity} has ON has.s = property.o
        WHERE has.o NOT IN (SELECT s FROM {pl:property})
        UNION FROM property WHERE o NOT IN (SELECT o FROM {dm:hasInput})
    )
    SELECT node, number.o, coalesce(arg_min(unit.o, text), scale.o)
    FROM giver JOIN {pl:value} number USING (s) JOIN {pl:scale} scale USING (s)
    LEFT JOIN {pl:unit} unit USING (s) LEFT JOIN {TERMS} ON id = unit.o
    GROUP BY node, number.o, scale.o
"""
_STANDARD = " OR ".join(f"starts_with(p.text, '<{iri}')" for iri in PREFIXES.values())
# A triple is an attribute if a class library defines its predicate as a property, or if it has a
# literal and a predicate of the user's own.
_ATTRIBUTES = """
    WITH
    defined AS MATERIALIZED (SELECT o FROM {cls:hasAttributeDefinition}),
    -- A record also links its ends by its class, and is listed as a quantity.
    recorded AS (
        SELECT o FROM {dm:hasProperty} WHERE s IN (SELECT o FROM {pl:quantity} WHERE s IN $things)
    )
    SELECT s, p, o FROM (FROM {*} WHERE s IN $things)
    JOIN {TERMS} p ON p.id = p JOIN {TERMS} o ON o.id = o
    WHERE p IN (FROM defined UNION ALL SELECT o FROM {skos:exactMatch} WHERE s IN (FROM defined))
          AND o NOT IN (FROM recorded)
       OR starts_with(o.text, '"')
          AND (NOT (STANDARD) OR p IN ({id dcterms:identifier}, {id pl:manufacturer}))
""".replace("STANDARD", _STANDARD)

TEMPLATES = (_QUANTITIES, _FIELDS, _ON_EACH_SCALE, _ATTRIBUTES)


def with_a_value(runner: TemplateRunner, things: TempTable | str, kinds: TempTable | str) -> str:
    """A bracketed query for each `(thing, kind)` of those given that has a value, in either way."""
    return runner.expand(
        """(
            SELECT thing, kind FROM $quantities WHERE kind IN $kinds
            UNION ALL SELECT s, p FROM {CLOSURE} WHERE p IN $kinds AND s IN $things
        )""",
        quantities=f"({runner.expand(_QUANTITIES, things=things)})",
        things=things,
        kinds=kinds,
    )


def attributes(runner: TemplateRunner, things: Collection[int]) -> list[Property[int]]:
    rows = runner.rows(_ATTRIBUTES, things=things)
    return [Property(None, kind, thing, value) for thing, kind, value in rows]


def quantities(
    runner: TemplateRunner, things: Collection[int], *, each_scale: bool = False
) -> list[Property[int]]:
    """One for each quantity and each of its most specific kinds.

    A value that is given on several scales comes once, in SI, or with `each_scale` once for each.
    """
    if not (rows := runner.rows(_QUANTITIES, things=things)):
        return []
    kinds = _kinds(runner, rows)
    rivals = {kind for several in kinds.values() if len(several) > 1 for kind in several}
    below = hierarchy.pairs_among(runner.graph, rivals)
    values = _values(runner, kinds.keys(), each_scale)
    return [
        replace(value, kind=kind, source=thing)
        for thing, node in {row[:2] for row in rows}
        for kind in (hierarchy.most_specific(kinds[node], below) if kinds[node] else [None])
        for value in values[node]
    ]


def _kinds(runner: TemplateRunner, rows: Collection[Row]) -> dict[int, set[int]]:
    """For each node in the rows of `_QUANTITIES`, its named kinds of the lowest rank."""
    best = {node: rank for _, node, _, rank in sorted(rows, key=lambda row: -(row[3] or 0))}
    found = [(node, kind, rank) for _, node, kind, rank in rows if kind and rank == best[node]]
    # A record's types include the OWL expressions above its classes, which are blank nodes.
    terms = runner.graph.terms(kind for _, kind, rank in found if rank == _BY_TYPE)
    kinds: dict[int, set[int]] = {node: set() for node in best}
    for node, kind, rank in found:
        if rank != _BY_TYPE or is_iri(terms[kind]):
            kinds[node].add(kind)
    return kinds


def _values(
    runner: TemplateRunner, nodes: Collection[int], each_scale: bool
) -> Mapping[int, list[Property[int]]]:
    """The numbers and units of each node, as properties whose kind and source are yet to be set."""
    rows = runner.rows(_FIELDS, nodes=nodes)
    terms = runner.graph.terms(id for _, *ids in rows for id in ids)
    fields: defaultdict[tuple[int, Term], list[int]] = defaultdict(list)
    for node, predicate, value in sorted(rows, key=lambda row: terms[row[2]]):
        fields[node, terms[predicate]].append(value)

    def first(node: int, *predicates: Term) -> int | None:
        return next((id for predicate in predicates for id in fields[node, predicate]), None)

    unpaired = {
        node
        for node in nodes
        if len(fields[node, PL.value]) > 1
        or (first(node, PL.value) and not first(node, PL.unit, PL.scale))
    }
    pairs = defaultdict(list)
    for node, number, unit in runner.rows(_ON_EACH_SCALE, nodes=unpaired) if unpaired else ():
        pairs[node].append((number, unit))

    def values(node: int) -> list[Property[int]]:
        si = first(node, PL.siValue), first(node, PL.siUnit)
        is_range = first(node, PL.minimum, PL.maximum)
        value = first(node, PL.value) if is_range else first(node, PL.value, DM.hasProperty)
        written = pairs[node] or [(value, first(node, PL.unit, PL.scale))]
        if len(fields[node, PL.value]) > 1 and si[0] and not (each_scale and pairs[node]):
            written = [si]
        bounds = first(node, PL.minimum), first(node, PL.maximum)
        return [Property(node, None, node, number, *bounds, unit, *si) for number, unit in written]

    return {node: values(node) for node in nodes}
