"""Checks on values, which are compared in SI whatever units they came in."""

from plantledger.plant.lifecycle.checks.check import Check
from plantledger.rdf.terms import DM, OMPEK, PL, SH

_BOUNDS = (
    *(OMPEK.lower_bound_of_property_range, OMPEK.upper_bound_of_property_range),
    *(OMPEK.lower_bound_of_number_range, OMPEK.upper_bound_of_number_range),
    *(PL.minimum, PL.maximum),
)

_OUTSIDE_RANGE = Check(
    name="outside-range",
    clause="4.8.4.3.5",
    description="A value lies within the range that is set for it.",
    remedy="Correct the value or its unit, the class of the thing, or the range.",
    needs=_BOUNDS,
    query="""
        WITH
        ranged AS MATERIALIZED (SELECT DISTINCT range FROM {limits}),
        under AS MATERIALIZED (FROM {rdfs:subClassOf} WHERE s <> o),
        space AS MATERIALIZED (
            SELECT s AS kind, range FROM {dm:hasPropertySpace} JOIN (
                SELECT range AS o, range FROM ranged
                UNION SELECT s, range FROM under JOIN ranged ON range = o
            ) USING (o)
        ),
        valued AS MATERIALIZED (
            SELECT has.s AS thing, has.o AS node, of.o AS kind
            FROM {pl:quantity} has JOIN {pl:property} of ON of.s = has.o
        ),
        own AS (FROM valued EXCEPT SELECT thing, node, o FROM valued JOIN under ON s = kind),
        -- "Working temperature of a type A seal" narrows "working temperature" for those seals.
        narrowed AS (
            SELECT general.o AS kind, possessor.o AS class, range FROM space
            JOIN under general ON general.s = kind
            JOIN {dm:hasClassOfPossessor} possessor ON possessor.s = kind
            WHERE NOT EXISTS (
                FROM {dm:hasClassOfPossessor} wide WHERE wide.s = general.o AND wide.o = possessor.o
            )
        ),
        possessed AS MATERIALIZED (
            SELECT thing, node, range FROM valued JOIN space USING (kind)
            UNION SELECT thing, node, range FROM own JOIN narrowed USING (kind)
                JOIN {rdf:type} ON s = thing AND o = class
            UNION SELECT v.thing, v.node, range FROM valued v
                JOIN valued class USING (kind) JOIN ranged ON range = class.node
                JOIN {rdf:type} ON s = v.thing AND o = class.thing
        ),
        -- A thing with a property directly, where its class is to have one from a range.
        classified AS MATERIALIZED (
            SELECT member.s AS thing, has.o AS node, range FROM {dm:hasClassOfClassified} class
            JOIN {dm:hasClassOfClassifier} classifier USING (s)
            JOIN {limits} bound ON range = classifier.o
            JOIN {rdf:type} member ON member.o = class.o
            JOIN {rdf:type} has ON has.s = member.s
            JOIN {measure} m ON m.node = has.o AND m.unit = bound.unit
        ),
        expected AS (
            FROM possessed
            UNION ALL FROM (
                FROM classified EXCEPT SELECT o, node, range FROM classified
                JOIN {ompek:temporal_whole_part} ON s = thing AND s <> o
            )
            UNION ALL SELECT node, node, range FROM (
                SELECT s AS node, o AS range FROM {rdf:type} WHERE o IN (FROM ranged)
                EXCEPT SELECT node, range FROM {limits}
                EXCEPT SELECT o, range FROM possessed JOIN {dm:hasProperty} ON s = node
            )
        )
        SELECT thing, if(thing = expected.node, range, expected.node), given.shown,
            CASE WHEN given.unit <> bound.unit THEN 'is another kind of quantity than'
                WHEN sign < 0 THEN 'is below' ELSE 'is above' END,
            bound.shown, if(sign < 0, 'lower', 'upper'), range
        FROM expected JOIN {measure} given USING (node) JOIN {limits} bound USING (range)
        WHERE given.part = 'value' AND if(
            given.unit = bound.unit,
            sign * (given.number - bound.number) > 1e-12 * abs(bound.number),
            given.in_si AND bound.in_si
        )
    """,
    message="{} {} {}, the {} bound of {}.",
)

_BOUNDS_REVERSED = Check(
    name="bounds-reversed",
    clause="4.8.4.3.5 and 4.8.5.2.2",
    description="The lower bound of a range is not above its upper bound.",
    remedy="Correct the bounds or their units, or swap them.",
    needs=_BOUNDS,
    query="""
        SELECT range, NULL, low.shown, high.shown FROM {limits} low
        JOIN {limits} high USING (range, unit)
        WHERE low.sign < high.sign AND low.number - high.number > 1e-12 * abs(high.number)
          AND (range <> low.node
            OR range NOT IN (SELECT o FROM {pl:quantity} WHERE s IN (FROM {dm:PropertyRange})))
    """,
    message="It runs from {} down to {}.",
)

_UNKNOWN_UNIT = Check(
    name="unknown-unit",
    clause="4.8.4.3.2",
    severity=SH.Warning,
    description="The unit of this scale is not known, so its numbers have no value in SI.",
    remedy="Give the scale an unambiguous symbol as its skos:notation, or load its library.",
    needs=[PL.scale],
    query="""
        SELECT scale.o, NULL, if(unit.o IS NULL, 'It has no symbol or name', 'Unknown: '), unit.o
        FROM {pl:scale} scale LEFT JOIN {pl:unit} unit USING (s)
        WHERE s NOT IN (SELECT s FROM {pl:siUnit})
    """,
    message="{}{}.",
)

_NO_SCALE = Check(
    name="no-scale",
    clause="4.8.4.3.2",
    severity=SH.Warning,
    description="No known scale classifies this quantification, so its number has no unit.",
    remedy="Classify it by a dm:Scale, or load the library that says that its class is one.",
    needs=[DM.PropertyQuantification],
    query="""
        SELECT s, NULL FROM {dm:PropertyQuantification} JOIN {dm:hasResult} USING (s)
        WHERE o IN (SELECT s FROM {pl:value}) AND s NOT IN (SELECT s FROM {pl:scale})
    """,
    message="No known scale classifies this quantification, so its number has no unit.",
)

_DUPLICATE_PROPERTY = Check(
    name="duplicate-property",
    clause="4.8.4.3.1",
    severity=SH.Warning,
    description="One magnitude of one quality is one property.",
    remedy="Use one of the two throughout, or state that they are the same with owl:sameAs.",
    needs=[PL.scale],
    anchors=[PL.value, DM.SinglePropertyDimension],
    # Equal SI values alone would make a torque the duplicate of an energy.
    query="""
        WITH
        alike AS (
            SELECT input.o AS node, scale.o AS kind,
                try_cast(split_part(text, '"', 2) AS DOUBLE) AS number, NULL::INTEGER AS unit
            FROM {dm:hasInput} input JOIN {pl:scale} scale USING (s)
            JOIN {pl:value} value USING (s) JOIN {TERMS} ON id = value.o
            UNION SELECT s, type.o, try_cast(split_part(text, '"', 2) AS DOUBLE), unit.o
            FROM {pl:siValue} value JOIN {pl:siUnit} unit USING (s) JOIN {rdf:type} type USING (s)
            JOIN {TERMS} ON id = value.o WHERE type.o IN (FROM {dm:SinglePropertyDimension})
        ),
        repeated AS (
            FROM alike WHERE number IS NOT NULL
            QUALIFY count(*) OVER (PARTITION BY kind, number, unit) > 1
        )
        SELECT node, arg_min(node, text) OVER (PARTITION BY kind, number, unit) AS first
        FROM repeated JOIN {TERMS} ON id = node QUALIFY node <> first
    """,
    message="It has the same magnitude as that.",
)

CHECKS = (_OUTSIDE_RANGE, _BOUNDS_REVERSED, _UNKNOWN_UNIT, _NO_SCALE, _DUPLICATE_PROPERTY)
