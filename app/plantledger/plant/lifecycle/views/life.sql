-- The beginning and ending that are stated of each thing itself. A date names a whole day, so each
-- bound is an interval from `_min` to `_max`. A missing bound is infinite, and an undated one may
-- be anywhere. `beginning` and `ending` are the literals. An event begins and ends at its own time.
WITH
bound AS MATERIALIZED (
    FROM (
        SELECT s AS node, o AS event, true AS begins, false AS ends FROM {ompek:beginning}
        UNION ALL SELECT s, o, false, true FROM {ompek:ending}
        UNION ALL SELECT s, s, true, true FROM {pl:instant}
    ) SEMI JOIN {scope} USING (node)
),
instant AS (
    SELECT s AS event, try_cast(split_part(text, '"', 2) AS TIMESTAMP) AS instant
    FROM {pl:instant} JOIN {TERMS} ON id = o WHERE s IN (SELECT event FROM bound)
),
written AS (
    SELECT s AS event, o, text, CASE regexp_extract(text, '#(\w+)>$', 1)
        WHEN 'gYear' THEN INTERVAL 1 YEAR
        WHEN 'gYearMonth' THEN INTERVAL 1 MONTH
        WHEN 'date' THEN INTERVAL 1 DAY
        ELSE INTERVAL 1 MICROSECOND END AS length
    FROM (FROM {pl:at} UNION ALL FROM {pl:within}) JOIN {TERMS} ON id = o
    WHERE s IN (SELECT event FROM bound)
),
moment AS (
    SELECT event, min(instant) AS earliest,
        max(instant + length) - INTERVAL 1 MICROSECOND AS latest,
        first(o ORDER BY length DESC, text) AS written
    FROM instant JOIN written USING (event) GROUP BY event
)
SELECT node,
    coalesce(min(earliest) FILTER (begins), '-infinity') AS begin_min,
    coalesce(max(latest) FILTER (begins), if(bool_or(begins), 'infinity', '-infinity')::TIMESTAMP)
        AS begin_max,
    coalesce(min(earliest) FILTER (ends), if(bool_or(ends), '-infinity', 'infinity')::TIMESTAMP)
        AS end_min,
    coalesce(max(latest) FILTER (ends), 'infinity') AS end_max,
    arg_min(written, (earliest, latest)) FILTER (begins AND written IS NOT NULL) AS beginning,
    arg_min(written, (earliest, latest)) FILTER (ends AND written IS NOT NULL) AS ending,
    bool_or(begins) AS begins, bool_or(ends) AS ends
FROM bound LEFT JOIN moment USING (event) GROUP BY node
