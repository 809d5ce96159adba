"""Literals in SQL: whether one is well-formed, and how two compare, as `rdf.xsd` defines."""

from collections.abc import Collection
from typing import NamedTuple, Self

from plantledger.ledger import sql_text
from plantledger.rdf import xsd
from plantledger.rdf.terms import XSD, Term


def well_formed(datatype: Term, lexical: str) -> str:
    """The condition `xsd.is_well_formed`, for the SQL expression `lexical`."""
    known = xsd.DATATYPES.get(datatype)
    if not known or not known.pattern:
        return "true"
    matches = f"regexp_full_match({lexical}, {sql_text(known.pattern)})"
    if not (bounds := known.bounds):
        return matches
    within = f"TRY_CAST({lexical} AS HUGEINT) BETWEEN {bounds.start} AND {bounds.stop - 1}"
    return f"{matches} AND ({within}) IS TRUE"


class Ordered(NamedTuple):
    """SQL expressions for the sort keys of a literal. Only literals of one `family` compare.

    `number` is a double: the value, or a time's seconds since 1970. `exact` is a decimal, which
    tells apart numbers that round to one double. `zoned` is whether a time has a zone.
    """

    family: str
    number: str
    exact: str
    zoned: str
    lexical: str

    @classmethod
    def columns_of(cls, table: str) -> Self:
        return cls(*(f"{table}.{name}" for name in cls._fields))


def with_order(literals: str, datatypes: Collection[Term]) -> str:
    """Add the other columns of `Ordered` to a query that has `lexical` and `datatype`.

    `datatypes` are those that occur in it. Other literals, ill-formed ones and NaN get no family.
    """
    present = {
        datatype: known.family
        for datatype, known in xsd.DATATYPES.items()
        if known.family and datatype in datatypes
    }
    families = " ".join(
        f"WHEN datatype = {sql_text(each)} AND {well_formed(each, 'lexical')} THEN '{family}'"
        for each, family in present.items()
    )
    times = sorted(xsd.FIRST_INSTANT.keys() & present.values())
    zone = f"regexp_extract(lexical, '{xsd.ZONE}$')" if times else "''"
    return f"""
        SELECT *, zone <> '' AS zoned,
            CASE WHEN family = 'number' THEN TRY_CAST(lexical AS DOUBLE)
                 WHEN family = 'boolean' THEN (lexical IN ('true', '1'))::DOUBLE
                 {" ".join(f"WHEN family = '{each}' THEN {_seconds(each)}" for each in times)}
            END AS number,
            CASE WHEN family = 'number' AND datatype NOT IN ('{XSD.double}', '{XSD.float}')
                 THEN TRY_CAST(lexical AS DECIMAL(38, 18)) END AS exact
        FROM (
            SELECT *, {zone} AS zone,
                CASE WHEN lexical = 'NaN' AND datatype <> '{XSD.string}' THEN NULL::VARCHAR
                {families} END AS family
            FROM ({literals})
        )
    """


def _seconds(family: str) -> str:
    """The seconds from 1970 UTC to the start of a time, from the columns `lexical` and `zone`."""
    local = f"format('{xsd.FIRST_INSTANT[family]}', left(lexical, length(lexical) - length(zone)))"
    return f"epoch(TRY_CAST({local} AS TIMESTAMP)) - {zone_offset('zone')}"


def zone_offset(zone: str) -> str:
    """The seconds by which a zone such as `-05:00` is ahead of UTC; 0 for `Z` or an empty text."""
    return f"coalesce(epoch(TRY_CAST(ltrim({zone}, '+') AS INTERVAL))::BIGINT, 0)"


def compare(a: Ordered, operator: str, b: Ordered) -> str:
    """Whether `a operator b` holds in SPARQL. Literals that do not compare give false."""
    # A time with no zone is anywhere within 14 hours of UTC, so its order can be unknown.
    return f"""CASE
        WHEN ({a.family} = {b.family}) IS NOT TRUE THEN false
        WHEN {a.family} = 'string' THEN {a.lexical} {operator} {b.lexical}
        WHEN {a.zoned} <> {b.zoned} AND abs({a.number} - {b.number}) <= 14 * 3600 THEN false
        ELSE coalesce(CASE WHEN {a.number} = {b.number} THEN {a.exact} {operator} {b.exact} END,
                      {a.number} {operator} {b.number}, false) END"""
