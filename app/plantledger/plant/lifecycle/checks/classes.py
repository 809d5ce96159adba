"""Checks on classes, and on the relationships that they classify."""

from plantledger.plant.lifecycle.checks.check import Check
from plantledger.rdf.terms import DM, OMPEK, SH

_TOO_MANY = Check(
    name="maximum-cardinality",
    clause="4.8.3.3.1",
    description="A thing is in no more relationships at once than their class allows.",
    remedy="Withdraw a relationship, or state each between the temporal parts that it held for.",
    needs=[DM.hasMaximumCardinality],
    # The number of simultaneous relationships peaks when one of them begins, so only those moments
    # are counted. A temporal part shares in the relationships of its wholes.
    query="""
        WITH
        own AS MATERIALIZED (FROM {ends} JOIN {cardinality} USING (class, side)),
        shared AS (
            SELECT class, side, most, node, node AS holder, other FROM own
            UNION SELECT class, side, most, s, node, other FROM own
            JOIN {ompek:temporal_whole_part} ON o = node
            WHERE s NOT IN (SELECT o FROM {ompek:temporal_whole_part})
        ),
        crowded AS (FROM shared QUALIFY count(*) OVER (PARTITION BY class, side, node) > most),
        timed AS MATERIALIZED (
            SELECT class, side, most, crowded.node, other,
                coalesce(greatest(a.begin_max, b.begin_max), '-infinity') AS start,
                coalesce(least(a.end_min, b.end_min), 'infinity') AS finish
            FROM crowded
            LEFT JOIN {period} a ON a.node = holder LEFT JOIN {period} b ON b.node = other
        ),
        counted AS (
            SELECT class, side, node, most, count(DISTINCT other) AS n
            FROM timed JOIN (SELECT DISTINCT class, side, node, start AS moment FROM timed)
            USING (class, side, node) WHERE start <= moment AND moment < finish
            GROUP BY class, side, node, most, moment HAVING n > most
        )
        SELECT node, class, max(n)::VARCHAR, most::VARCHAR FROM counted GROUP BY node, class, most
    """,
    message="It is in {} such relationships, and may be in at most {}.",
)

_TOO_FEW = Check(
    name="minimum-cardinality",
    clause="4.8.3.3.1",
    severity=SH.Warning,
    description="A thing is in as many relationships of a class as its cardinality asks.",
    remedy="Add the relationship, and classify it by that class.",
    needs=[DM.hasMinimumCardinality],
    query="""
        WITH
        named AS MATERIALIZED (
            SELECT class, ends.o AS side, ends.s AS attribute, fact.o AS domain
            FROM (SELECT DISTINCT class FROM {cardinality}) JOIN {dm:*} fact ON fact.s = class
            JOIN {pl:classAttribute} names ON names.o = fact.p
            JOIN {pl:end} ends ON ends.s = names.s
        ),
        related AS (
            SELECT thing.s AS class, ends.s AS side, thing.o AS node FROM {dm:hasRelated} thing
            JOIN {rdf:type} kind USING (s) JOIN {pl:relatedBy} ends ON ends.o = kind.o
        ),
        member AS MATERIALIZED (
            SELECT class, side, attribute, s AS node FROM named JOIN {rdf:type} ON o = domain
            ANTI JOIN related USING (class, side)
            UNION SELECT class, side, attribute, node FROM related
            LEFT JOIN named USING (class, side)
        ),
        -- A direct property has no class, so it counts wherever it links members of the two ends.
        direct AS (
            SELECT s, o, subject, object FROM {ompek:*} JOIN (
                SELECT direct.o AS p, a.o AS subject, b.o AS object FROM {pl:directProperty} direct
                JOIN {pl:subjectAttribute} a USING (s) JOIN {pl:objectAttribute} b USING (s)
                WHERE a.o IN (SELECT attribute FROM named) OR b.o IN (SELECT attribute FROM named)
            ) USING (p)
            EXCEPT SELECT a.o, b.o, a.p, b.p FROM {dm:*} a JOIN {dm:*} b USING (s)
            WHERE a.p IN (SELECT s FROM {pl:end}) AND b.p IN (SELECT s FROM {pl:end}) AND s IN (
                SELECT s FROM {rdf:type} WHERE o IN (FROM {dm:ClassOfRelationship})
            )
        ),
        link AS MATERIALIZED (
            SELECT class, side, node, other FROM {ends}
            UNION SELECT a.class, a.side, a.node, b.node
            FROM (FROM direct UNION SELECT o, s, object, subject FROM direct) d
            JOIN member a ON a.node = d.s AND a.attribute = subject
            JOIN member b ON b.node = d.o AND b.attribute = object AND b.class = a.class
        ),
        -- Only a whole is checked, and the relationships of its temporal parts count for it.
        asked AS (
            SELECT class, side, node FROM member EXCEPT SELECT class, side, o FROM member
            JOIN {ompek:temporal_whole_part} ON s = node AND s <> o
        ),
        met AS (
            FROM link UNION SELECT class, side, s, other FROM link
            JOIN {ompek:temporal_whole_part} ON o = node
        )
        SELECT node, class, count(other)::VARCHAR, least::VARCHAR
        FROM asked JOIN {cardinality} USING (class, side) LEFT JOIN met USING (class, side, node)
        GROUP BY node, class, side, least HAVING count(other) < least
    """,
    message="It is in {} such relationships, and should be in at least {}.",
)

_CARDINALITY_REVERSED = Check(
    name="cardinality-reversed",
    clause="5.2.13.1",
    description="The minimum of a cardinality is not above its maximum.",
    remedy="Correct the two numbers, or swap them.",
    needs=[DM.hasMaximumCardinality],
    query="""
        SELECT s, NULL, least.o, most.o
        FROM {dm:hasMinimumCardinality} least JOIN {dm:hasMaximumCardinality} most USING (s)
        JOIN {TERMS} a ON a.id = least.o JOIN {TERMS} b ON b.id = most.o
        WHERE try_cast(split_part(a.text, '"', 2) AS BIGINT)
            > try_cast(split_part(b.text, '"', 2) AS BIGINT)
    """,
    message="It runs from {} down to {}.",
)

_OTHER_THAN_RELATED = Check(
    name="other-than-related",
    clause="4.8.3.3.2",
    description="An end that a class fixes is that thing, or a temporal part of it.",
    remedy="Correct the end, or classify the relationship by a wider class.",
    needs=[DM.hasRelated],
    query="""
        SELECT record, node, class, thing.o FROM {ends}
        JOIN {dm:hasRelated} thing ON thing.s = class
        JOIN {pl:relatedBy} ends ON ends.s = side
        JOIN {rdf:type} kind ON kind.s = class AND kind.o = ends.o
        WHERE node <> thing.o
          AND NOT EXISTS (FROM {ompek:temporal_whole_part} WHERE s = thing.o AND o = node)
    """,
    message="Its class {} has {} at this end.",
)

_SPECIALIZATION_CYCLE = Check(
    name="specialization-cycle",
    clause="4.8.2",
    severity=SH.Warning,
    description="Classes that specialize each other have the same members, and so are one class.",
    remedy="Remove or reverse one link of the cycle, or state that they are owl:equivalentClass.",
    needs=[OMPEK.specialization],
    query="""
        WITH looped AS MATERIALIZED (SELECT s FROM {ompek:specialization} WHERE s = o),
        link AS MATERIALIZED (
            FROM {ompek:specialization} WHERE s IN (FROM looped) AND o IN (FROM looped)
        ),
        stated AS (
            FROM {stated rdfs:subClassOf} WHERE s <> o UNION FROM {stated ompek:specialization}
            UNION SELECT a.o, b.o FROM {dm:hasSubclass} a JOIN {dm:hasSuperclass} b USING (s)
        )
        FROM (FROM link INTERSECT SELECT o, s FROM link) SEMI JOIN stated USING (s, o)
        EXCEPT FROM {stated owl:equivalentClass} EXCEPT SELECT o, s
        FROM {stated owl:equivalentClass}
    """,
    message="It specializes that, which also specializes it.",
)

_DUPLICATE_RECORD = Check(
    name="duplicate-record",
    clause="4.6.4",
    severity=SH.Warning,
    description="No two relationships of the same classes have the same ends.",
    remedy="Keep one record, or state that they are the same with owl:sameAs.",
    needs=[DM.Relationship, DM.ClassOfRepresentationOfThing],
    anchors=[DM.Relationship, DM.ClassOfRepresentationOfThing],
    # Some other record has, or had, the ends of a record that changed.
    guard="""
        WITH
        attribute AS MATERIALIZED (
            SELECT o FROM {MODEL} WHERE p IN ({id pl:subjectAttribute}, {id pl:objectAttribute})
            UNION SELECT {id dm:hasPattern}
        ),
        said AS NOT MATERIALIZED (
            FROM (SELECT s, p, o FROM {CLOSURE} UNION ALL FROM $changed) WHERE p IN (FROM attribute)
        ),
        own AS MATERIALIZED (
            SELECT s AS record, o, count(*) OVER (PARTITION BY s) AS ends
            FROM (SELECT DISTINCT s, o FROM said WHERE s IN (SELECT s FROM $changed))
        )
        SELECT record FROM own JOIN said USING (o) WHERE s <> record
        GROUP BY record, s, ends HAVING count(DISTINCT o) >= least(ends, 2) OR ends > 2 LIMIT 1
    """,
    # The sides of a connection have no order (4.7.3).
    query="""
        WITH
        attribute AS MATERIALIZED (
            SELECT DISTINCT a.o AS subject, b.o AS object
            FROM {pl:subjectAttribute} a JOIN {pl:objectAttribute} b USING (s)
            UNION SELECT {id dm:hasRepresented}, {id dm:hasPattern}
        ),
        record AS (
            SELECT s, subject, if(
                subject = {id dm:hasSide1}, [least(a.o, b.o), greatest(a.o, b.o)], [a.o, b.o]
            ) AS ends
            FROM attribute JOIN {dm:*} a ON a.p = subject JOIN {dm:*} b USING (s)
            WHERE b.p = object AND b.p IN (SELECT object FROM attribute)
        ),
        repeated AS MATERIALIZED (
            FROM record SEMI JOIN (SELECT subject,
                ends FROM record GROUP BY ALL HAVING count(*) > 1)
            USING (subject, ends)
        ),
        classified AS (
            SELECT s, subject, ends, list(DISTINCT o ORDER BY o) AS classes
            FROM repeated JOIN {rdf:type} USING (s) GROUP BY ALL
        )
        SELECT s, arg_min(s, text) OVER (PARTITION BY subject, ends, classes) AS first
        FROM classified JOIN {TERMS} ON id = s QUALIFY s <> first
    """,
    message="It says the same as that.",
)

CHECKS = (
    *(_TOO_MANY, _TOO_FEW, _CARDINALITY_REVERSED, _OTHER_THAN_RELATED),
    *(_SPECIALIZATION_CYCLE, _DUPLICATE_RECORD),
)
