"""Literals in SQL: whether one is well-formed, and how two compare, as `rdf.xsd` defines."""

from collections.abc import Collection
from typing import NamedTuple, Self

from plantledger.ledger import functions, sql_text
from plantledger.rdf import xsd
from plantledger.rdf.terms import XSD, Term
from plantledger.rdf.times import WIDEST_ZONE
from plantledger.rdf.values import order, value_of

FAITHFUL_DIGITS = 15
"""Decimals with up to this many digits all have different doubles."""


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

    `number` is a double: the value, or a time's seconds since 1970, if SQL can compute it. It is
    `faithful` if no other value has that double. `zoned` is whether a time has a zone.
    """

    family: str
    number: str
    faithful: str
    zoned: str
    lexical: str
    text: str

    @classmethod
    def columns_of(cls, table: str) -> Self:
        return cls(*(f"{table}.{name}" for name in cls._fields))


def with_order(literals: str, datatypes: Collection[Term]) -> str:
    """Add the other columns of `Ordered` to a query that has `text`, `lexical` and `datatype`.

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
            CASE WHEN family = 'number'
                 THEN datatype = '{XSD.double}'
                     OR datatype <> '{XSD.float}' AND length(lexical) <= {FAITHFUL_DIGITS}
                 ELSE NOT contains(lexical, '.') END AS faithful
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
    seconds = f"epoch(TRY_CAST({local} AS TIMESTAMP)) - {zone_offset('zone')}"
    return f"CASE WHEN NOT starts_with(lexical, '-') THEN {seconds} END"


def zone_offset(zone: str) -> str:
    """The seconds by which a zone such as `-05:00` is ahead of UTC; 0 for `Z` or an empty text."""
    return f"coalesce(epoch(TRY_CAST(ltrim({zone}, '+') AS INTERVAL))::BIGINT, 0)"


def compare(a: Ordered, operator: str, b: Ordered) -> str:
    """Whether `a operator b` holds in SPARQL. Literals that do not compare give false."""
    # Rounding to a float, or a time's missing zone, can matter only between values this close.
    close = f"if({a.family} = 'number', abs({b.number}) * 1e-6 + 1e-37, {WIDEST_ZONE + 1})"
    return f"""CASE
        WHEN ({a.family} = {b.family}) IS NOT TRUE THEN false
        WHEN {a.family} = 'string' THEN {a.lexical} {operator} {b.lexical}
        ELSE coalesce(
            CASE WHEN {a.faithful} AND {b.faithful} AND {a.zoned} = {b.zoned}
                OR abs({a.number} - {b.number}) > {close}
            THEN {a.number} {operator} {b.number} END,
            call_python('order', {a.text}, [{b.text}])::INTEGER {operator} 0, false) END"""


def _order(a: Term, others: list[Term | None]) -> str | None:
    result = order(value_of(a), value_of(str(others[0])))
    return None if result is None else str(result)


functions.register("order", _order)
