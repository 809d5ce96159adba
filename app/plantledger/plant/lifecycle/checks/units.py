"""Checks that a value's unit suits its property."""

from plantledger.plant.lifecycle.checks.check import Check
from plantledger.rdf.terms import PL, SH

# The quantities that a commit changed, with their facts from before it and after it.
_REACHED = """
    WITH
    node AS MATERIALIZED (
        SELECT if(p = {id pl:quantity}, o, s) AS s FROM $changed
        UNION SELECT o FROM $changed WHERE p = {id dm:hasProperty}
    ),
    own AS MATERIALIZED (SELECT s, p, o FROM {CLOSURE} WHERE s IN (FROM node)),
    reached AS MATERIALIZED (
        FROM own UNION ALL FROM $changed UNION ALL SELECT s, p, o FROM {CLOSURE}
        WHERE s IN (SELECT o FROM own WHERE p = {id dm:hasProperty})
    )
"""

_WRONG_DIMENSION = Check(
    name="wrong-dimension",
    clause="4.8.4.3.2 and 4.8.4.3.3",
    description="The unit of a value measures what its property does.",
    remedy="Correct the unit, or give the value to the property that it belongs to.",
    needs=[PL.dimension],
    guard=f"""
        {_REACHED}
        SELECT 1 FROM $changed WHERE p = {{id pl:dimension}}
        UNION ALL SELECT 1 FROM reached kind JOIN reached unit USING (s)
        JOIN {{pl:dimension}} dimension ON dimension.s = kind.o
        WHERE kind.p = {{id pl:property}} AND unit.p = {{id pl:siUnit}} AND unit.o <> dimension.o
    """,
    query="""
        WITH
        valued AS MATERIALIZED (
            SELECT s AS node, kind.o AS kind, unit.o AS unit
            FROM {pl:property} kind JOIN {pl:siUnit} unit USING (s)
        ),
        misfit AS (
            SELECT kind, unit, string_agg(
                replace(split_part(units.text, '"', 2), ' ', ' or '), ' or ' ORDER BY units.text
            ) AS wanted
            FROM (SELECT DISTINCT kind, unit FROM valued) JOIN {pl:dimension} ON s = kind
            JOIN {TERMS} units ON units.id = o JOIN {TERMS} si ON si.id = unit
            GROUP BY kind, unit HAVING NOT bool_or(
                split_part(si.text, '"', 2) IN string_split(split_part(units.text, '"', 2), ' ')
            )
        )
        SELECT has.s, kind, coalesce(written.o, unit), wanted
        FROM valued JOIN misfit USING (kind, unit) JOIN {pl:quantity} has ON has.o = node
        LEFT JOIN {pl:unit} written ON written.s = node
    """,
    message="It is given in {}, which does not convert to {}.",
)

_BARE_NUMBER = Check(
    name="bare-number",
    clause="4.8.4.3.2",
    severity=SH.Warning,
    description="A number for a property with a dimension has a unit.",
    remedy="Give the unit: in a list, in the cell or in the heading, as in “Pressure [barg]”.",
    needs=[PL.dimension],
    # A value and its unit mostly come and go together, which changes nothing here.
    guard="""
        WITH node AS MATERIALIZED (
            SELECT if(p = {id pl:quantity}, o, s) AS s, bool_or(p = {id pl:value}) AS revalued,
                bool_or(p = {id pl:unit}) AS remeasured
            FROM $changed GROUP BY ALL
        ),
        held AS (
            SELECT s, bool_or(p = {id pl:value}) AS valued, bool_or(p = {id pl:unit}) AS measured
            FROM {CLOSURE} WHERE s IN (SELECT s FROM node) GROUP BY s
        )
        SELECT 1 FROM $changed WHERE p IN ({id pl:dimension}, {id pl:lacksUnitFor})
        UNION ALL SELECT 1 FROM node LEFT JOIN held USING (s)
        WHERE (revalued OR valued) AND (revalued <> remeasured OR valued AND NOT measured)
          AND s IN (SELECT s FROM {CLOSURE} WHERE p = {id pl:property} AND s IN (SELECT s FROM node)
            UNION SELECT s FROM $changed WHERE p = {id pl:property})
    """,
    query="""
        FROM {pl:lacksUnitFor}
        UNION SELECT has.s, kind.o FROM {pl:quantity} has JOIN {pl:property} kind ON kind.s = has.o
        WHERE kind.o IN (SELECT s FROM {pl:dimension} JOIN {TERMS} ON id = o WHERE text <> '"1"')
          AND has.o IN (SELECT s FROM {pl:value}) AND has.o NOT IN (SELECT s FROM {pl:unit})
    """,
    message="The number has no unit, so it cannot be converted or compared.",
)

_NEGATIVE_PRESSURE = Check(
    name="negative-pressure",
    clause="4.8.4.3.2",
    description="An absolute pressure is not below zero.",
    remedy="Correct the number, or write the unit as gauge (barg) or as a difference (bar d).",
    needs=[PL.siUnit],
    guard=f"""
        {_REACHED}
        SELECT 1 FROM $changed WHERE p = {{id pl:isDifference}}
        UNION ALL SELECT 1 FROM reached JOIN {{TERMS}} ON id = o WHERE starts_with(text, '"-')
          AND p IN ({{id pl:siValue}}, {{id pl:siMinimum}}, {{id pl:siMaximum}})
    """,
    # Full vacuum is often rounded to -14.7 psig, which is 28 Pa too low.
    query=r"""
        WITH
        negative AS MATERIALIZED (
            SELECT coalesce(record.s, si.s) AS s,
                min(try_cast(split_part(text, '"', 2) AS DOUBLE)) AS pascal
            FROM (FROM {pl:siValue} UNION ALL FROM {pl:siMinimum} UNION ALL FROM {pl:siMaximum}) si
            JOIN {TERMS} ON id = si.o LEFT JOIN {dm:hasProperty} record ON record.o = si.s
            WHERE starts_with(text, '"-') GROUP BY ALL
        ),
        measured AS (
            SELECT s, pascal, unit.o AS unit, lower(split_part(written.text, '"', 2)) AS symbol
            FROM negative JOIN {pl:siUnit} si USING (s) JOIN {pl:unit} unit USING (s)
            JOIN {TERMS} named ON named.id = si.o JOIN {TERMS} written ON written.id = unit.o
            WHERE named.text = '"Pa"'
        )
        SELECT coalesce(has.s, measured.s), kind.o, unit, printf('%.6g', pascal)
        FROM measured LEFT JOIN {pl:quantity} has ON has.o = measured.s
        LEFT JOIN {pl:property} kind ON kind.s = measured.s
        WHERE pascal < if(regexp_matches(symbol, '([^h]g|gauge)\)?$'), -50, 0)
          AND NOT regexp_matches(symbol, '(d|differential)\)?$')
          AND measured.s NOT IN (
            SELECT s FROM {pl:property} WHERE o IN (SELECT s FROM {pl:isDifference})
            UNION ALL SELECT s FROM {dm:hasInput}
          )
    """,
    message="Read in {}, it is {} Pa absolute.",
)

CHECKS = (_WRONG_DIMENSION, _BARE_NUMBER, _NEGATIVE_PRESSURE)
