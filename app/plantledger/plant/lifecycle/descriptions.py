"""The classes, properties and approvals of some individuals. Terms are ids."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Set

from plantledger.plant.lifecycle.facts import Facts
from plantledger.plant.lifecycle.values import Approval, Membership, Property
from plantledger.rdf.terms import DM, OMPEK, PL, PREFIXES, is_iri

_CLASSES = """
    WITH
    member AS MATERIALIZED (FROM {rdf:type} WHERE s IN $given),
    said AS MATERIALIZED (FROM facts WHERE s IN (SELECT o FROM member)),
    temporal AS (
        SELECT s FROM said
        WHERE p = {id rdf:type} AND o IN ({id dm:ClassOfPeriodInTime}, {id dm:ClassOfEvent})
           OR p = {id rdfs:subClassOf} AND o = {id dm:WholeLifeIndividual}
    )
    SELECT s, o, o IN (SELECT s FROM said WHERE p = {id rdf:type} AND o = {id dm:Property}),
        o IN (FROM temporal)
    FROM member WHERE o NOT IN (SELECT s FROM model) AND o <> {id owl:Thing}
"""
_SUPERCLASSES = """
    WITH under AS (FROM {rdfs:subClassOf} WHERE s IN $given AND o IN $given)
    FROM under EXCEPT SELECT o, s FROM under
"""
_QUANTITIES = """
    WITH quantity AS MATERIALIZED (FROM {pl:quantity} WHERE s IN $given)
    FROM quantity UNION ALL (
        FROM {ompek:indirect_property} WHERE s IN $given
        EXCEPT SELECT quantity.s, p.o FROM quantity JOIN {dm:hasProperty} p ON p.s = quantity.o
    )
"""
_DETAILS = """
    SELECT s, p, o FROM {pl:*} WHERE s IN $given AND p IN (
        {id pl:value}, {id pl:minimum}, {id pl:maximum}, {id pl:unit}, {id pl:siValue},
        {id pl:siUnit}, {id pl:property}, {id dm:hasProperty}
    ) OR s IN $given AND p = {id ompek:classification} AND o NOT IN (SELECT s FROM model)
"""
_STANDARD = " OR ".join(f"starts_with(p.text, '<{iri}')" for iri in PREFIXES.values())
_ATTRIBUTES = f"""
    SELECT s, p, o FROM (FROM facts WHERE s IN $given) JOIN terms p ON p.id = p
    JOIN terms o ON o.id = o
    WHERE starts_with(o.text, '"') AND (NOT ({_STANDARD})
        OR p IN ({{id dcterms:identifier}}, {{id pl:manufacturer}}))
"""
_APPROVALS = """
    WITH
    approved AS MATERIALIZED (FROM {ompek:approval} WHERE s IN (SELECT s FROM facts WHERE o IN
        $given)),
    stated AS (
        SELECT DISTINCT kind.s AS record, a.o AS subject, direct.o AS property, b.o AS object
        FROM {rdf:type} kind JOIN {pl:directProperty} direct ON direct.s = kind.o
        JOIN {pl:subjectAttribute} x ON x.s = kind.o JOIN {dm:*} a ON a.s = kind.s AND a.p = x.o
        JOIN {pl:objectAttribute} y ON y.s = kind.o JOIN {dm:*} b ON b.s = kind.s AND b.p = y.o
        WHERE kind.s IN (SELECT s FROM approved) AND (a.o IN $given OR b.o IN $given)
          AND kind.s NOT IN (SELECT s FROM {dm:hasRecordLogicallyDeleted})
    ),
    closest AS (
        FROM stated EXCEPT SELECT record, subject, o, object FROM stated
        JOIN {rdfs:subPropertyOf} ON s = property AND s <> o
    ),
    status AS (
        SELECT a.o AS record, b.o AS approver, kind.o AS status
        FROM {dm:hasApproved} a JOIN {dm:hasApprover} b USING (s)
        JOIN {ompek:classification} kind USING (s)
        WHERE a.o IN (SELECT s FROM approved) AND kind.o NOT IN (SELECT s FROM model)
          AND kind.o NOT IN (FROM {dm:ClassOfApproval})
          AND s NOT IN (SELECT s FROM {dm:hasRecordLogicallyDeleted})
    )
    SELECT DISTINCT record, subject, property, object, status, approver
    FROM closest JOIN (SELECT s AS record, o AS approver FROM approved) USING (record)
    LEFT JOIN status USING (record, approver)
"""

QUERIES = (_CLASSES, _SUPERCLASSES, _QUANTITIES, _DETAILS, _ATTRIBUTES, _APPROVALS)


def classes_and_properties(
    facts: Facts, bearers: Collection[int], own: Set[int], wholes: Mapping[int, Set[int]]
) -> tuple[list[Membership[int]], list[Property[int]]]:
    """What is said of any of `bearers`. A class about a span of time counts only for `own`."""
    members, direct = defaultdict(set), set()
    rows = facts.rows(_CLASSES, bearers)
    names = facts.db.texts({class_ for _, class_, *_ in rows})
    for bearer, class_, is_property, is_temporal in rows:
        # An unnamed class is an OWL expression, unless it is a property.
        if (bearer in own or not is_temporal) and (is_property or is_iri(names[class_])):
            members[class_].add(bearer)
            direct |= {class_} if is_property else set()
    sourced = [
        (bearer, class_)
        for class_, having in members.items()
        for bearer in having
        if having.isdisjoint(wholes[bearer])
    ]
    quantities = [
        *facts.rows(_QUANTITIES, bearers),
        *(pair for pair in sourced if pair[1] in direct),
    ]
    details: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
    for node, predicate, value in facts.rows(_DETAILS, {node for _, node in quantities}):
        details[node, predicate].add(value)
    under = facts.rows(_SUPERCLASSES, set(members).union(*details.values()))
    general = {above for below, above in under if below in members}
    memberships = [
        Membership(class_, class_ not in general, bearer)
        for bearer, class_ in sourced
        if class_ not in direct
    ]
    attributes = facts.rows(_ATTRIBUTES, bearers)
    return memberships, [
        *(each for s, o in quantities for each in _properties(facts, s, o, details, under)),
        *(Property(None, kind, bearer, value) for bearer, kind, value in attributes),
    ]


def _properties(
    facts: Facts,
    bearer: int,
    node: int,
    details: Mapping[tuple[int, int], set[int]],
    under: Collection[tuple[int, int]],
) -> Iterator[Property[int]]:
    def values(predicate: str) -> set[int]:
        return details[node, facts.id(predicate)]

    def one(predicate: str) -> int | None:
        return min(values(predicate), default=None)

    kinds = values(PL.property) or values(OMPEK.classification)
    kinds = kinds - {above for below, above in under if below in kinds}
    # On several scales, only SI tells which number goes with which unit.
    value, unit = (PL.siValue, PL.siUnit) if len(values(PL.value)) > 1 else (PL.value, PL.unit)
    numbers = (one(value) or one(DM.hasProperty), one(PL.minimum), one(PL.maximum), one(unit))
    for kind in kinds or [None]:
        yield Property(node, kind, bearer, *numbers, one(PL.siValue), one(PL.siUnit))


def approvals(facts: Facts, ends: Collection[int]) -> list[Approval[int]]:
    """The approvals of the relationships that have one of these at an end."""
    return [
        Approval(record, (subject, property, object_), status, approver)
        for record, subject, property, object_, status, approver in facts.rows(_APPROVALS, ends)
    ]
