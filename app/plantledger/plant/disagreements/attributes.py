"""Two values of an attribute that a list gives. In RDF alone, a predicate may have any number."""

import re
from collections import defaultdict
from collections.abc import Iterator

from plantledger.plant.disagreements.conflicts import Conflict, Statement, into_sides
from plantledger.plant.disagreements.measures import Rounded
from plantledger.plant.disagreements.scope import Scope
from plantledger.plant.wording import Names
from plantledger.rdf.terms import PREFIXES, XSD, Term, datatype, language, lexical
from plantledger.readers.plant.names import key
from plantledger.readers.tables.properties import TRUTHS
from plantledger.relational import ASSERTED

# The names of properties that rightly have several values, unless a library defines them.
_MANY_VALUED = re.compile(
    r"(?i)\b(alias|synonym|doc|document|drawing|dwg|p&id|pid|datasheet|sheet|reference|ref|"
    r"remark|note|comment|keyword|attachment|link|revision|rev)(e?s)?\b"
)
_STANDARD = " OR ".join(f"starts_with(p.text, '<{iri}')" for iri in PREFIXES.values())
# A sheet that gives a thing no class and several values, as a table of references does, means
# them all. So does a drawing. A register that does so has the thing in two rows.
_RIVALS = f"""
    WITH
    repeated AS MATERIALIZED (
        SELECT s, p, list(DISTINCT o) AS values FROM {ASSERTED}
        SEMI JOIN (FROM $listed WHERE is_list AND p <> {{id rdf:type}}) USING (s, p)
        GROUP BY ALL HAVING min(o) <> max(o)
    ),
    several AS (
        SELECT s, p, is_list FROM $listed SEMI JOIN repeated USING (s, p)
        ANTI JOIN (FROM $listed WHERE is_list AND p = {{id rdf:type}}) USING (s, sheet)
        GROUP BY s, p, sheet, is_list HAVING min(o) <> max(o)
    )
    SELECT s, p, values, p IN (SELECT s FROM {{pl:provisional}}) AS is_provisional
    FROM repeated JOIN {{TERMS}} p ON p.id = p
    WHERE (NOT ({_STANDARD}) OR p = {{id pl:manufacturer}}) AND NOT EXISTS (
        FROM several WHERE several.s = repeated.s AND several.p = repeated.p
          AND (NOT is_list OR p IN (SELECT s FROM {{pl:provisional}}))
    )
"""


def conflicts(scope: Scope) -> Iterator[Conflict]:
    if not (rows := scope.listed and scope.rows(_RIVALS, listed=scope.listed)):
        return
    names = Names(
        scope.graph, (id for _, property, values, _ in rows for id in (property, *values))
    )
    for thing, property, values, is_provisional in rows:
        if is_provisional and _MANY_VALUED.search(names[property]):
            continue
        by_language = defaultdict(list)
        for value in sorted(values, key=names.terms.__getitem__):
            statement = Statement(names[value], (value,), ((thing, property, value),))
            by_language[language(names.terms[value])].append((statement, names.terms[value]))
        if (
            len(sides := max((into_sides(each, _agree) for each in by_language.values()), key=len))
            > 1
        ):
            yield Conflict("value", thing, property, sides)


def _agree(a: Term, b: Term) -> bool:
    """Case, spaces and punctuation make no difference, and nor do `yes` and `true`."""
    x, y = lexical(a), lexical(b)
    if (one := Rounded.read(a)) and (other := Rounded.read(b)):
        are_codes = datatype(a) == datatype(b) == XSD.string
        return one.number == other.number if are_codes else not one.differs(other)
    if {datatype(a), datatype(b)} == {XSD.date, XSD.dateTime}:
        return x[:10] == y[:10]
    return key(TRUTHS.get(x.lower(), x)) == key(TRUTHS.get(y.lower(), y))
