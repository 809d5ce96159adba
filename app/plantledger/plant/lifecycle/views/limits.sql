-- The bounds of each range. `sign` is -1 for a lower one and 1 for an upper one.
WITH
bound AS (
    SELECT o AS range, s AS node, -1 AS sign
    FROM (FROM {ompek:lower_bound_of_property_range} UNION FROM {ompek:lower_bound_of_number_range})
    UNION ALL SELECT o, s, 1
    FROM (FROM {ompek:upper_bound_of_property_range} UNION FROM {ompek:upper_bound_of_number_range})
),
-- A template gives a range its bounds as a quantity of it.
own AS (
    SELECT node AS range, node FROM {measure} WHERE part <> 'value'
    UNION SELECT s, o FROM {pl:quantity} WHERE s IN (FROM {dm:PropertyRange})
)
SELECT range, sign, node, number, unit, in_si, shown
FROM bound JOIN {measure} USING (node) WHERE part = 'value'
UNION ALL
SELECT range, if(part = 'minimum', -1, 1), node, number, unit, in_si, shown
FROM own JOIN {measure} USING (node) WHERE part <> 'value'
