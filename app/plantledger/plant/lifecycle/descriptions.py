"""The classes, properties and approvals of some individuals. Terms are ids."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Set

from plantledger.plant import properties
from plantledger.plant.lifecycle.answers import Approval, Membership
from plantledger.plant.properties import Property
from plantledger.rdf.terms import is_iri
from plantledger.relational import hierarchy
from plantledger.relational.query_templates import TemplateRunner

_CLASSES = """
    WITH
    member AS MATERIALIZED (FROM {rdf:type} WHERE s IN $nodes),
    said AS MATERIALIZED (FROM {CLOSURE} WHERE s IN (SELECT o FROM member)),
    temporal AS (
        SELECT s FROM said
        WHERE p = {id rdf:type} AND o IN ({id dm:ClassOfPeriodInTime}, {id dm:ClassOfEvent})
           OR p = {id rdfs:subClassOf} AND o = {id dm:WholeLifeIndividual}
    )
    SELECT s, o, o IN (SELECT s FROM said WHERE p = {id rdf:type} AND o = {id dm:Property}),
        o IN (FROM temporal)
    FROM member WHERE o NOT IN (SELECT s FROM {MODEL}) AND o <> {id owl:Thing}
"""
_APPROVALS = """
    WITH
    approved AS MATERIALIZED (
        FROM {ompek:approval} WHERE s IN (SELECT s FROM {CLOSURE} WHERE o IN $nodes)
    ),
    stated AS (
        SELECT DISTINCT kind.s AS record, a.o AS subject, direct.o AS property, b.o AS object
        FROM {rdf:type} kind JOIN {pl:directProperty} direct ON direct.s = kind.o
        JOIN {pl:subjectAttribute} x ON x.s = kind.o JOIN {dm:*} a ON a.s = kind.s AND a.p = x.o
        JOIN {pl:objectAttribute} y ON y.s = kind.o JOIN {dm:*} b ON b.s = kind.s AND b.p = y.o
        WHERE kind.s IN (SELECT s FROM approved) AND (a.o IN $nodes OR b.o IN $nodes)
    ),
    closest AS (
        FROM stated EXCEPT SELECT record, subject, o, object FROM stated
        JOIN {rdfs:subPropertyOf} ON s = property AND s <> o
    ),
    status AS (
        SELECT a.o AS record, b.o AS approver, kind.o AS status
        FROM {dm:hasApproved} a JOIN {dm:hasApprover} b USING (s)
        JOIN {ompek:classification} kind USING (s)
        WHERE a.o IN (SELECT s FROM approved) AND kind.o NOT IN (SELECT s FROM {MODEL})
          AND kind.o NOT IN (FROM {dm:ClassOfApproval})
    )
    SELECT DISTINCT record, subject, property, object, status, approver
    FROM closest JOIN (SELECT s AS record, o AS approver FROM approved) USING (record)
    LEFT JOIN status USING (record, approver)
"""

TEMPLATES = (_CLASSES, _APPROVALS, *properties.TEMPLATES)


def classes_and_properties(
    runner: TemplateRunner, sources: Collection[int], own: Set[int], wholes: Mapping[int, Set[int]]
) -> tuple[list[Membership[int]], list[Property[int]]]:
    """What is said of any of `sources`. A class of periods or events counts only for `own`.

    A temporal part inherits classes, so a class that a whole has too is listed for the whole alone.
    """
    rows = runner.rows(_CLASSES, nodes=sources)
    terms = runner.graph.terms(class_ for _, class_, *_ in rows)
    members, classes = defaultdict(set), set()
    for source, class_, is_property, is_temporal in rows:
        if source in own or not is_temporal:
            members[class_].add(source)
            # A dm:Property is listed with the properties, and a blank node is an OWL expression.
            if not is_property and is_iri(terms[class_]):
                classes.add(class_)

    def is_inherited(source: int, class_: int | None) -> bool:
        return not wholes[source].isdisjoint(members.get(class_, ()))

    specific = hierarchy.most_specific(members, hierarchy.pairs_among(runner.graph, members))
    memberships = [
        Membership(class_, class_ in specific, source)
        for class_ in classes
        for source in members[class_]
        if not is_inherited(source, class_)
    ]
    values = (*properties.quantities(runner, sources), *properties.attributes(runner, sources))
    return memberships, [each for each in values if not is_inherited(each.source, each.iri)]


def approvals(runner: TemplateRunner, ends: Collection[int]) -> list[Approval[int]]:
    """The approvals of the relationships that have one of these at an end."""
    rows = runner.rows(_APPROVALS, nodes=ends)
    return [
        Approval(record, (subject, property, object_), status, approver)
        for record, subject, property, object_, status, approver in rows
    ]
