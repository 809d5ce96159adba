-- The node at each end of each record whose class gives a cardinality or a related thing.
-- `other` is the node at the opposite end.
WITH
member AS (
    SELECT s AS record, o AS class FROM {rdf:type}
    WHERE o IN (
        SELECT s FROM {dm:hasEnd1Cardinality} UNION SELECT s FROM {dm:hasEnd2Cardinality}
        UNION SELECT s FROM {dm:hasRelated}
    )
),
side AS MATERIALIZED (
    SELECT class, record, ends.o AS side, fact.o AS node
    FROM member JOIN {dm:*} fact ON fact.s = record JOIN {pl:end} ends ON ends.s = fact.p
)
SELECT a.*, b.node AS other FROM side a JOIN side b USING (class, record) WHERE a.side <> b.side
