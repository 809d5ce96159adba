"""Checks on dates, order and composition. A date is at fault only if no moment in it would do."""

from plantledger.plant.lifecycle.checks.check import Check
from plantledger.plant.lifecycle.checks.cycles import on_a_cycle
from plantledger.plant.lifecycle.times import span_of
from plantledger.rdf.terms import DM, OMPEK, PL, SH

_ENDING_BEFORE_BEGINNING = Check(
    name="ending-before-beginning",
    clause="4.7.10",
    description="An individual cannot end before it begins.",
    remedy="Correct one of the two dates, or swap the events.",
    needs=[OMPEK.ending],
    query="SELECT node, NULL, ending, beginning FROM {life} WHERE end_max < begin_min",
    message="It ends at {}, before it begins at {}.",
)

_PART_OUTSIDE_WHOLE = Check(
    name="part-outside-whole",
    clause="4.7.2",
    description="A temporal part lies within the life of its whole.",
    remedy="Correct the dates of the part or of the whole.",
    needs=[OMPEK.temporal_whole_part],
    query="""
        WITH pair AS MATERIALIZED (
            SELECT part, whole FROM {ompek:temporal_whole_part}
            JOIN {life} part ON part.node = o JOIN {life} whole ON whole.node = s WHERE s <> o
        ),
        bound AS (
            SELECT part.node, whole, 'begins' AS verb, part.beginning AS time,
                part.begin_min AS earliest, part.begin_max AS latest FROM pair
            UNION ALL SELECT part.node, whole, 'ends', part.ending, part.end_min, part.end_max
            FROM pair
        )
        SELECT node, whole.node, verb, time, 'before that begins', whole.beginning FROM bound
        WHERE time IS NOT NULL AND latest < whole.begin_min
        UNION ALL SELECT node, whole.node, verb, time, 'after that ends', whole.ending FROM bound
        WHERE time IS NOT NULL AND earliest > whole.end_max
    """,
    message="It {} at {}, {} at {}.",
)

_SEQUENCE_AGAINST_DATES = Check(
    name="sequence-against-dates",
    clause="4.7.4",
    description="All of a successor comes after all of its predecessor.",
    remedy="Correct the dates, or the direction of the sequence.",
    needs=[OMPEK.temporal_sequence],
    query="""
        WITH RECURSIVE
        dated AS MATERIALIZED (
            SELECT node,
                if(beginning IS NULL, end_max, begin_max) AS starts_by,
                coalesce(beginning, ending) AS first,
                if(ending IS NULL, begin_min, end_min) AS lasts_until,
                coalesce(ending, beginning) AS last
            FROM {life} WHERE first IS NOT NULL
        ),
        step AS MATERIALIZED (FROM {ompek:temporal_sequence}),
        -- The order carries on through what has no date.
        before(s, o) AS (
            FROM step WHERE s IN (SELECT node FROM dated)
            UNION SELECT before.s, step.o FROM before JOIN step ON step.s = before.o
            WHERE before.o NOT IN (SELECT node FROM dated)
        )
        SELECT s, o, a.last, b.first FROM before
        JOIN dated a ON a.node = s JOIN dated b ON b.node = o
        WHERE a.lasts_until > b.starts_by AND s <> o
    """,
    message="It lasts until {} at least, and its successor has begun by {}.",
)

_SEQUENCE_CYCLE = Check(
    name="sequence-cycle",
    clause="4.7.4",
    description="Nothing comes before itself, however long the sequence.",
    remedy="Remove or reverse one step of the cycle.",
    needs=[OMPEK.temporal_sequence],
    query="FROM {ompek:temporal_sequence}",
    postprocess=on_a_cycle,
    message="It precedes that, and also follows it.",
)

_COMPOSITION_CYCLE = Check(
    name="composition-cycle",
    clause="4.7.1",
    description="Nothing is a part of itself, however long the chain of parts.",
    remedy="Remove or reverse one link of the cycle. The direct properties run from whole to part.",
    needs=[OMPEK.composition_of_individual],
    # The property is transitive, so a link on a cycle has, or had, its reverse.
    guard="""
        SELECT s, o FROM (FROM $changed UNION ALL SELECT s, p, o FROM {CLOSURE})
        SEMI JOIN (SELECT o AS s, p, s AS o FROM $changed) USING (s, p, o)
        WHERE p = {id ompek:composition_of_individual} LIMIT 1
    """,
    query="""
        WITH looped AS MATERIALIZED (SELECT s FROM {ompek:composition_of_individual} WHERE s = o),
        link AS MATERIALIZED (
            FROM {ompek:composition_of_individual} WHERE s IN (FROM looped) AND o IN (FROM looped)
        )
        SELECT s, arg_min(o, (s = o, text)) FROM (FROM link INTERSECT SELECT o, s FROM link)
        JOIN {TERMS} ON id = o GROUP BY s
    """,
    message="It has that as a part, and is also a part of it.",
)

_ITEM_AT_TWO_TAGS = Check(
    name="item-at-two-tags",
    clause="4.7.14",
    severity=SH.Warning,
    description="An item is mostly at one tag at a time, though one device may serve two.",
    remedy="Give the earlier installation its ending, or correct the dates or the serial number.",
    needs=[OMPEK.temporal_whole_part],
    anchors=[OMPEK.temporal_whole_part],
    query="""
        SELECT item, node, tag, other_tag, if(beginning IS NULL, '', ' from '), beginning
        FROM {overlap} JOIN {TERMS} a ON a.id = tag JOIN {TERMS} b ON b.id = other_tag
        WHERE item = other_item AND tag <> other_tag AND (node <> other OR a.text < b.text)
    """,
    message="It is at both {} and {}{}{}.",
)

_TWO_ITEMS_AT_A_TAG = Check(
    name="two-items-at-a-tag",
    clause="4.7.14",
    severity=SH.Warning,
    description="A tag is filled by one item at a time.",
    remedy="Give the earlier installation its ending, or correct the dates.",
    needs=[OMPEK.temporal_whole_part],
    anchors=[OMPEK.temporal_whole_part],
    query="""
        SELECT tag, node, item, other_item, if(beginning IS NULL, '', ' from '), beginning
        FROM {overlap} JOIN {TERMS} a ON a.id = item JOIN {TERMS} b ON b.id = other_item
        WHERE tag = other_tag AND item <> other_item AND (node <> other OR a.text < b.text)
    """,
    message="It has both {} and {}{}{}.",
)

_NO_SUCH_TIME = Check(
    name="no-such-time",
    clause="5.2.18.8",
    description="The pl:at of an event is a date or time that exists.",
    remedy='Write it as "2021-03-04"^^xsd:date or "2021-03-04T10:30:00Z"^^xsd:dateTime.',
    needs=[PL.at],
    # Only an event with fewer instants than times can have one that was not understood.
    query="""
        SELECT s, o, text FROM {pl:at} JOIN {TERMS} ON id = o WHERE s IN (
            SELECT s FROM (SELECT s, 1 AS n FROM {pl:at} UNION ALL SELECT s, -1 FROM {pl:instant})
            GROUP BY s HAVING sum(n) > 0
        )
    """,
    postprocess=lambda rows: (row[:2] for row in rows if not span_of(row[2])),
    message="The calendar has no such time, or it is not typed as a date.",
)

_NO_SUCH_DATE = Check(
    name="no-such-date",
    clause="5.2.18.8",
    description="A Gregorian date is one that the calendar has.",
    remedy="Correct the day or the month.",
    needs=[DM.hasDay],
    # The schema's own rules report a month or a day that is out of all range.
    query="""
        WITH field AS (
            SELECT s, unit, try_cast(split_part(text, '"', 2) AS BIGINT) AS n FROM (
                SELECT *, 'year' AS unit FROM {dm:hasYear}
                UNION ALL SELECT *, 'month' FROM {dm:hasMonth}
                UNION ALL SELECT *, 'day' FROM {dm:hasDay}
            ) JOIN {TERMS} ON id = o
        ),
        date AS (
            SELECT s, min(n) FILTER (unit = 'year') AS y, min(n) FILTER (unit = 'month') AS m,
                max(n) FILTER (unit = 'day') AS d
            FROM field GROUP BY s
        )
        SELECT s, NULL, printf('%04d-%02d', y, m), d::VARCHAR FROM date
        WHERE m BETWEEN 1 AND 12 AND d BETWEEN 1 AND 31
          AND try(make_date(2000 + y % 400, m, d)) IS NULL AND y IS NOT NULL
    """,
    message="{} has no day {}.",
)

CHECKS = (
    *(_ENDING_BEFORE_BEGINNING, _PART_OUTSIDE_WHOLE, _SEQUENCE_AGAINST_DATES, _SEQUENCE_CYCLE),
    *(_COMPOSITION_CYCLE, _ITEM_AT_TWO_TAGS, _TWO_ITEMS_AT_A_TAG, _NO_SUCH_TIME, _NO_SUCH_DATE),
)
