"""Checks that a whole life is not just a state of something of its own class."""

from plantledger.plant.lifecycle.checks.check import Check
from plantledger.plant.lifecycle.checks.levels import STATED_CLASSIFICATIONS
from plantledger.rdf.terms import DM, SH

_WHOLE_LIFE = Check(
    name="whole-life-within-its-class",
    clause="4.7.8",
    severity=SH.Warning,
    description="A whole life is not a temporal part of another member of its class.",
    remedy="If it is only a state of the other, do not make it a dm:WholeLifeIndividual.",
    needs=[DM.WholeLifeIndividual],
    anchors=[DM.WholeLifeIndividual],
    # Something that changed is, or was, a whole life and also a temporal part, or a whole of one.
    guard="""
        WITH
        said AS NOT MATERIALIZED (SELECT s, p, o FROM {CLOSURE} UNION ALL FROM $changed),
        changed AS MATERIALIZED (
            SELECT s FROM $changed UNION SELECT o FROM said
            WHERE p = {id dm:hasClassified} AND s IN (SELECT s FROM $changed)
        ),
        part AS MATERIALIZED (
            SELECT o FROM said WHERE p = {id ompek:temporal_whole_part}
              AND (s IN (FROM changed) OR o IN (FROM changed))
        )
        SELECT s FROM said
        WHERE p = {id rdf:type} AND o = {id dm:WholeLifeIndividual} AND s IN (FROM part) LIMIT 1
    """,
    # A temporal part inherits the classes of its whole, so only its stated ones tell what it is.
    query="""
        WITH
        link AS MATERIALIZED (
            FROM {ompek:temporal_whole_part} WHERE s <> o AND o IN (FROM {dm:WholeLifeIndividual})
        ),
        own AS MATERIALIZED (FROM CLASSIFICATIONS WHERE s IN (SELECT o FROM link))
        SELECT link.o, link.s, own.o FROM link JOIN own ON own.s = link.o
        JOIN {rdf:type} whole ON whole.s = link.s AND whole.o = own.o
        WHERE own.o IN (FROM {dm:ClassOfIndividual})
    """.replace("CLASSIFICATIONS", STATED_CLASSIFICATIONS),
    message="It is a whole life, and a temporal part of that, which is also a member of {}.",
)

CHECKS = (_WHOLE_LIFE,)
