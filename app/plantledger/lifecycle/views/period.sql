-- As `life`, but a temporal part that lacks a bound has that of its wholes, or of its activity.
WITH
within AS (
    SELECT o AS part, s AS node, false AS own FROM {ompek:temporal_whole_part}
    UNION ALL SELECT o, s, false FROM {ompek:participation}
        WHERE o IN (SELECT o FROM {ompek:temporal_whole_part})
    UNION ALL SELECT node, node, true FROM {scope}
),
chosen AS (
    SELECT part AS node,
        arg_max(life, (own, begin_min, begin_max))
            FILTER (own AND begins OR beginning IS NOT NULL) AS b,
        arg_min(life, (NOT own, end_min, end_max))
            FILTER (own AND ends OR ending IS NOT NULL) AS e
    FROM within LEFT JOIN {life} life USING (node) WHERE part IN (FROM {scope}) GROUP BY part
)
SELECT node, b.beginning, e.ending,
    coalesce(b.begin_min, '-infinity') AS begin_min,
    coalesce(b.begin_max, '-infinity') AS begin_max,
    coalesce(e.end_min, 'infinity') AS end_min,
    coalesce(e.end_max, 'infinity') AS end_max
FROM chosen
