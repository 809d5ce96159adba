-- What somebody plans or requires, and nobody states to be actual (4.7.6, 4.7.7). Inherited
-- actuality does not count, since a real pump's planned installation has that too.
WITH
staged AS MATERIALIZED (SELECT s FROM {ompek:lifecycle_stage} WHERE s IN (FROM {scope})),
-- An item may well stand at a tag that is still only a plan.
inheriting AS MATERIALIZED (
    SELECT s AS whole, o AS part FROM {ompek:temporal_whole_part}
    WHERE s IN (FROM staged) AND (s NOT IN (FROM {dm:FunctionalPhysicalObject})
        OR s IN (SELECT o FROM {ompek:temporal_whole_part}))
),
doubted AS MATERIALIZED (FROM staged UNION SELECT part FROM inheriting),
actual AS MATERIALIZED (
    SELECT s FROM (
        FROM {stated rdf:type} SEMI JOIN doubted USING (s)
        UNION ALL FROM {stated ompek:classification} SEMI JOIN doubted USING (s)
        UNION ALL SELECT a.o, b.o FROM doubted JOIN {dm:hasClassified} a ON a.o = doubted.s
        JOIN {dm:hasClassifier} b ON b.s = a.s
    )
    WHERE o IN (SELECT s FROM {rdfs:subClassOf} WHERE o = {id dm:ActualIndividual})
)
SELECT s AS node FROM (
    FROM staged UNION SELECT part FROM inheriting WHERE whole NOT IN (FROM actual)
) WHERE s NOT IN (FROM actual)
