"""Checks that classification and specialization keep to their levels (ISO 15926-2, 4.8.1 to 4.8.3).

ontology/rules/members.rules marks everything that a mistake affects. These queries trace the marks
back to the statements that caused them, so that one mistake gives one finding.
"""

from plantledger.plant.lifecycle.checks.check import Check
from plantledger.rdf.terms import PL

# `record` is NULL for a link that is stated as one triple.
STATED_CLASSIFICATIONS = """(
    SELECT s, o, NULL::INTEGER AS record FROM {stated rdf:type}
    UNION ALL SELECT s, o, NULL FROM {stated ompek:classification}
    UNION ALL SELECT a.o, b.o, s FROM {dm:hasClassified} a JOIN {dm:hasClassifier} b USING (s)
)"""

_TABLES = """
    WITH
    mixed AS MATERIALIZED (SELECT DISTINCT s FROM {pl:mixesLevels}),
    opposed(level, other) AS MATERIALIZED (
        FROM {pl:levelBelow} UNION SELECT o, s FROM {pl:levelBelow}
    ),
    members_at(class, level) AS (
        SELECT DISTINCT typed.s, above.o FROM {rdf:type} typed
        JOIN {pl:membersAre} kind ON kind.s = typed.o
        JOIN {rdfs:subClassOf} above ON above.s = kind.o
        WHERE above.o IN (SELECT level FROM opposed)
    ),
    strictly_below AS (FROM {rdfs:subClassOf} EXCEPT SELECT o, s FROM {rdfs:subClassOf}),
    classified AS (FROM CLASSIFICATIONS),
    specialized(s, o, record) AS (
        SELECT a.o, b.o, s FROM {dm:hasSubclass} a JOIN {dm:hasSuperclass} b USING (s)
    ),
""".replace("CLASSIFICATIONS", STATED_CLASSIFICATIONS)


def _template(query: str, **pieces: str) -> str:
    """Puts the shared tables before a query, and each piece of SQL in place of its name."""
    # Two details of a message, both empty if no record states the link.
    pieces["IN_RECORD"] = "if(record IS NULL, '', ': see the record '), record"
    for name, piece in pieces.items():
        query = query.replace(name, piece)
    return _TABLES + query


def _members(class_: str, level: str) -> str:
    """SQL for what the members of a class at a level are called."""
    return f"""CASE
        WHEN {level} = {{id dm:PossibleIndividual}} THEN 'individuals'
        WHEN {level} = {{id dm:ClassOfIndividual}} THEN 'classes of individuals'
        WHEN {level} = {{id dm:ClassOfAbstractObject}} THEN 'classes of classes or of relationships'
        WHEN {class_} IN (FROM {{dm:ClassOfClass}}) THEN 'classes'
        WHEN {class_} IN (FROM {{dm:ClassOfRelationship}}) THEN 'relationships'
        ELSE 'abstract objects'
    END"""


_CLASSIFICATION = Check(
    name="classification-level",
    clause="4.8.3",
    description="A member of a class is of the kind that the class collects.",
    remedy="To say that one class is a kind of another, use specialization. To say what an"
    " individual is, classify it by a class of individual.",
    needs=[PL.misclassifiedBy],
    query=_template(
        """
        wrong AS MATERIALIZED (FROM {pl:misclassifiedBy}),
        stated AS MATERIALIZED (FROM classified WHERE s IN (SELECT s FROM wrong)),
        nearest AS (
            FROM wrong EXCEPT SELECT wrong.s, up.o
            FROM wrong JOIN strictly_below up ON up.s = wrong.o
        ),
        clash AS (
            SELECT link.s AS thing, class, record, level, other, stated.s IS NOT NULL AS is_stated
            FROM (FROM nearest UNION FROM wrong SEMI JOIN stated USING (s, o)) link
            LEFT JOIN stated ON stated.s = link.s AND stated.o = link.o
            JOIN members_at ON class = link.o JOIN opposed USING (level)
            JOIN {rdf:type} own ON own.s = link.s AND own.o = other
        ),
        -- Another mistake may have given these their level, so only a stated one counts.
        doubtful AS (
            SELECT s FROM {rdf:type} WHERE o IN (FROM mixed)
            UNION (FROM {dm:PossibleIndividual} INTERSECT FROM {dm:AbstractObject})
        ),
        stated_level(thing, other) AS (
            SELECT stated.s, up.o FROM stated JOIN {rdfs:subClassOf} up ON up.s = stated.o
            WHERE stated.o NOT IN (FROM mixed) UNION SELECT s, o FROM stated
        ),
        worded AS (
            SELECT *, MEMBERS AS members, CASE
                WHEN other = {id dm:PossibleIndividual} THEN 'an individual'
                WHEN other = {id dm:ClassOfIndividual} THEN 'a class of individuals'
                WHEN other = {id dm:ClassOfAbstractObject}
                THEN 'a class of classes or of relationships'
                WHEN thing IN (FROM {dm:Class} UNION FROM {owl:Class}) THEN 'a class'
                WHEN thing IN (FROM {dm:Relationship}) THEN 'a relationship'
                ELSE 'an abstract object'
            END AS it_is
            FROM clash WHERE thing NOT IN (FROM doubtful)
              OR is_stated AND (thing, other) IN (FROM stated_level)
        )
        SELECT thing, class, thing, it_is, class, members, IN_RECORD, CASE
            WHEN level IN (SELECT s FROM {pl:levelBelow}) AND starts_with(it_is, 'a class')
            THEN 'Did you mean specialization?'
            WHEN it_is = 'an individual' AND members = 'classes'
            THEN 'Did you mean to classify one of its classes?'
            WHEN members = 'relationships' THEN 'Did you mean to classify a record that relates it?'
            ELSE 'Did you mean another class?'
        END
        FROM worded
    """,
        MEMBERS=_members("class", "level"),
    ),
    message="{} is {}, and the members of {} are {}{}{}. {}",
)

_SPECIALIZATION = Check(
    name="specialization-level",
    clause="4.8.2",
    description="A class and its superclasses have members of the same kind.",
    remedy="To say that a class is a member of a class of classes, use classification.",
    needs=[PL.mixesLevels],
    query=_template(
        """
        above AS MATERIALIZED (
            FROM {rdfs:subClassOf} WHERE s IN (FROM mixed) UNION SELECT s, s FROM mixed
        ),
        -- What a class has from a mixed superclass is that superclass's mistake.
        own AS (
            FROM above EXCEPT SELECT low.s, above.o FROM strictly_below low
            JOIN above ON above.s = low.o
        ),
        levelled(class, level) AS (
            FROM members_at UNION FROM {rdfs:subClassOf}
            WHERE o IN (SELECT level FROM opposed) AND s NOT IN (FROM mixed)
        ),
        depth AS (SELECT s AS class, count(*) AS depth FROM {rdfs:subClassOf} GROUP BY s),
        nearest AS MATERIALIZED (
            SELECT s, level, arg_min(class, (class <> s, -coalesce(depth, 0), text)) AS class
            FROM own JOIN levelled ON class = o LEFT JOIN depth USING (class)
            JOIN {TERMS} ON id = class GROUP BY s, level
        ),
        clash AS (
            SELECT low.s, low.class AS low, low.level AS low_level, high.class AS high,
                high.level AS high_level, if(high.class = low.s, low.class, high.class) AS general
            FROM nearest low JOIN nearest high USING (s)
            JOIN {pl:levelBelow} step ON step.s = low.level AND step.o = high.level
        )
        SELECT clash.s, general, low, LOW, high, HIGH, IN_RECORD, CASE
            WHEN low = high THEN 'Did you mean only one of its entity types?'
            WHEN high = clash.s THEN 'Did you mean classification, the other way round?'
            ELSE 'Did you mean classification?'
        END
        FROM clash LEFT JOIN specialized link ON link.s = clash.s AND link.o = general
    """,
        LOW=_members("low", "low_level"),
        HIGH=_members("high", "high_level"),
    ),
    message="The members of {} are {}, and those of {} are {}{}{}. {}",
)

_INDIVIDUAL = Check(
    name="individual-specializes",
    clause="4.8.2",
    description="Only a class specializes another.",
    remedy="To say that an individual is a member of a class, use classification.",
    needs=[PL.misspecializes],
    query=_template("""
        wrong AS MATERIALIZED (FROM {pl:misspecializes}),
        nearest AS (
            FROM wrong EXCEPT SELECT wrong.s, up.o
            FROM wrong JOIN strictly_below up ON up.s = wrong.o
        ),
        -- The shapes of the record and of the direct property report these.
        reported AS (
            FROM (SELECT s, o FROM specialized UNION FROM {stated ompek:specialization})
            WHERE s IN (
                SELECT classified.s FROM classified JOIN {rdfs:subClassOf} up ON up.s = classified.o
                WHERE up.o = {id dm:PossibleIndividual}
            )
        )
        SELECT s, o, s, o, IN_RECORD
        FROM (FROM nearest EXCEPT FROM reported) LEFT JOIN specialized USING (s, o)
    """),
    message="{} is an individual, so it cannot specialize {}{}{}. Did you mean classification?",
)

CHECKS = (_CLASSIFICATION, _SPECIALIZATION, _INDIVIDUAL)
