-- As `life`, but a temporal part that lacks a bound has that of its wholes, or of its activity.
WITH
around AS MATERIALIZED (
    FROM (
        SELECT o AS part, s AS node FROM {ompek:temporal_whole_part}
        UNION ALL SELECT o, s FROM {ompek:participation}
        WHERE o IN (SELECT o FROM {ompek:temporal_whole_part})
    ) JOIN {life} USING (node)
),
start AS (
    SELECT node, beginning, begin_min, begin_max FROM {life} WHERE begins
    UNION ALL (
        SELECT DISTINCT ON (part) part, beginning, begin_min, begin_max FROM around
        WHERE beginning IS NOT NULL AND part NOT IN (SELECT node FROM {life} WHERE begins)
        ORDER BY begin_min DESC, begin_max DESC
    )
),
finish AS (
    SELECT node, ending, end_min, end_max FROM {life} WHERE ends
    UNION ALL (
        SELECT DISTINCT ON (part) part, ending, end_min, end_max FROM around
        WHERE ending IS NOT NULL AND part NOT IN (SELECT node FROM {life} WHERE ends)
        ORDER BY end_min, end_max
    )
)
SELECT node, beginning, ending,
    coalesce(begin_min, '-infinity') AS begin_min, coalesce(begin_max, '-infinity') AS begin_max,
    coalesce(end_min, 'infinity') AS end_min, coalesce(end_max, 'infinity') AS end_max
FROM {scope} LEFT JOIN start USING (node) LEFT JOIN finish USING (node)
