-- The things that the views of time cover. `state` and `timeline` override it with a few.
SELECT unnest([s, o]) AS node FROM {ompek:temporal_whole_part}
UNION SELECT s FROM {ompek:beginning}
UNION SELECT s FROM {ompek:ending}
UNION SELECT s FROM {pl:instant}
