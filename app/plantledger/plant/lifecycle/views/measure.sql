-- Each value, minimum and maximum, as a number that compares with those of the same `unit`: the SI
-- unit, or one of unknown meaning, or '' for a pure number. `shown` is how it was written.
WITH
stated AS (
    SELECT s, 'value' AS part, o FROM {pl:value}
    UNION ALL SELECT s, 'minimum', o FROM {pl:minimum}
    UNION ALL SELECT s, 'maximum', o FROM {pl:maximum}
),
converted AS (
    SELECT s, 'value' AS part, o FROM {pl:siValue}
    UNION ALL SELECT s, 'minimum', o FROM {pl:siMinimum}
    UNION ALL SELECT s, 'maximum', o FROM {pl:siMaximum}
),
spelled AS (
    SELECT s, part, split_part(n.text, '"', 2) AS written, split_part(u.text, '"', 2) AS symbol,
        split_part(sn.text, '"', 2) AS si, split_part(su.text, '"', 2) AS si_unit
    FROM stated JOIN {TERMS} n ON n.id = stated.o
    LEFT JOIN (SELECT s, text FROM {pl:unit} JOIN {TERMS} ON id = o) u USING (s)
    LEFT JOIN (SELECT s, part, text FROM converted JOIN {TERMS} ON id = o) sn USING (s, part)
    LEFT JOIN (SELECT s, text FROM {pl:siUnit} JOIN {TERMS} ON id = o) su USING (s)
)
SELECT s AS node, part,
    coalesce(min(try_cast(si AS DOUBLE)), min(try_cast(written AS DOUBLE))) AS number,
    coalesce(min(si_unit), min(symbol), '') AS unit,
    min(si) IS NOT NULL AS in_si,
    -- On several scales, there is no telling here which number goes with which symbol.
    if(count(DISTINCT written) > 1 AND in_si, concat_ws(' ', min(si), unit),
       concat_ws(' ', min(written), min(symbol))) AS shown
FROM spelled GROUP BY s, part
HAVING number IS NOT NULL AND (in_si OR count(DISTINCT written) = 1)
