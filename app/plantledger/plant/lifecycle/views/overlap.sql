-- Two installations that share their item or their tag, and certainly some time. `node` is the
-- one that began later, and `other` the one that it overlaps.
WITH
stay AS MATERIALIZED (
    SELECT node, tag, item, begin_max, end_min, beginning, text
    FROM {installation} JOIN {period} USING (node) JOIN {TERMS} ON id = node
    WHERE node NOT IN (FROM {planned})
),
ordered AS (FROM {ompek:temporal_sequence} UNION SELECT o, s FROM {ompek:temporal_sequence}),
placed AS MATERIALIZED (SELECT *, unnest([tag, item]) AS common FROM stay)
SELECT a.node, a.tag, a.item, a.beginning, b.node AS other, b.tag AS other_tag, b.item AS other_item
FROM placed a JOIN placed b USING (common)
WHERE (a.begin_max, a.text) >= (b.begin_max, b.text)
  AND a.begin_max < least(a.end_min, b.end_min)
  AND NOT EXISTS (FROM ordered WHERE s = a.node AND o = b.node)
