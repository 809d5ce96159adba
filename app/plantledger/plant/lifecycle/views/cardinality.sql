-- The limits that classes of relationship set at each end. Either may be NULL.
WITH
limited AS (
    SELECT fact.s AS class, ends.s AS side, fact.o AS s
    FROM {pl:cardinalityAttribute} ends JOIN {dm:*} fact ON fact.p = ends.o
),
count AS (
    SELECT s, try_cast(split_part(text, '"', 2) AS BIGINT) AS n, is_most FROM (
        SELECT *, false AS is_most FROM {dm:hasMinimumCardinality}
        UNION ALL SELECT *, true FROM {dm:hasMaximumCardinality}
    ) JOIN {TERMS} ON id = o
)
SELECT class, side, max(n) FILTER (NOT is_most) AS least, min(n) FILTER (is_most) AS most
FROM limited JOIN count USING (s) GROUP BY class, side
