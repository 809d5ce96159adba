-- Each installation of an item at a tag: the temporal part that the two share (4.7.14). The part is
-- itself functional and materialized, so tag and item are its outermost wholes of each kind.
WITH
above AS MATERIALIZED (
    SELECT o AS part, s AS whole FROM {ompek:temporal_whole_part}
    WHERE o IN (FROM {scope}) AND s <> o
),
functional AS MATERIALIZED (FROM {dm:FunctionalPhysicalObject} WHERE s IN (FROM {scope})),
material AS MATERIALIZED (FROM {dm:MaterializedPhysicalObject} WHERE s IN (FROM {scope})),
tag AS (
    SELECT part, whole AS tag FROM above WHERE whole IN (FROM functional)
      AND whole NOT IN (SELECT part FROM above WHERE whole IN (FROM functional))
),
candidate AS MATERIALIZED (
    SELECT part, whole AS item FROM (FROM above UNION SELECT part, part FROM above)
    WHERE whole IN (FROM material) AND (
        whole NOT IN (SELECT part FROM above WHERE whole IN (FROM material))
        OR whole <> part AND whole IN (FROM {dm:WholeLifeIndividual})
    )
),
-- A cup is an item in its own right, though it is a temporal part of a piece of plastic (4.7.8).
item AS (
    FROM candidate EXCEPT SELECT candidate.part, above.whole FROM candidate
    JOIN above ON above.part = candidate.item
),
shared AS MATERIALIZED (
    FROM tag JOIN item USING (part)
    WHERE tag <> item AND NOT (tag IN (FROM material) AND item IN (FROM functional))
)
SELECT part AS node, tag, item FROM shared
EXCEPT SELECT above.part, tag, item FROM shared JOIN above ON above.whole = shared.part
