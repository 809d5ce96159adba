"""A thing's properties with their values and units, written the standard's way or by template."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.reader import Values
from plantledger.browse.text.wording import Phrase, joined
from plantledger.browse.thing.records import Record
from plantledger.rdf.terms import DM, OMPEK, PL, RDF, SKOS, Term, lexical, literal


@dataclass(frozen=True)
class Quantity:
    """`source` is the record, template instance or property that tells more."""

    kind: Term | None
    value: Phrase
    source: Term
    remarks: tuple[Phrase, ...] = ()


def quantities(
    reader: LedgerReader,
    thing: Term,
    properties: Collection[Term],
    records: Sequence[Record],
    templates: dict[Term, Values],
) -> list[Quantity]:
    """`properties` are the thing's indirect properties, with or without a record."""
    possessed = [r for r in records if r.states[:2] == (thing, OMPEK.indirect_property)]
    recorded = {record.states[2] for record in possessed}
    values = _values(reader, recorded.union(properties))
    found = [
        *(
            Quantity(next(iter(r.kinds), None), values[r.states[2]], r.term, r.remarks)
            for r in possessed
        ),
        *(Quantity(None, values[p], p) for p in properties if p not in recorded),
        *_from_templates(
            reader, {t: v for t, v in templates.items() if t not in {r.term for r in possessed}}
        ),
    ]
    order = {kind: n for n, kind in enumerate(reader.sorted(q.kind for q in found if q.kind))}
    return sorted(found, key=lambda q: (order.get(q.kind or "", len(order)), q.value))


def _values(reader: LedgerReader, properties: Collection[Term]) -> dict[Term, Phrase]:
    """Each property's number and unit (ISO 15926-2, 4.8.4.3.2), or else the property itself."""
    if not properties:
        return {}

    def step(name: str, predicate: Term, column: str, previous: str) -> str:
        return f"""{name} AS MATERIALIZED (
            SELECT DISTINCT s, o FROM quads
            WHERE p = {reader.graph.id(predicate)} AND {column} IN ({previous})
        )"""

    rows = reader.graph.select(f"""
        WITH {step("input", DM.hasInput, "o", f"SELECT unnest({reader.graph.ids(properties)})")},
            {step("result", DM.hasResult, "s", "SELECT s FROM input")},
            {step("type", RDF.type, "s", "SELECT s FROM input")},
            {step("about", DM.hasRepresented, "o", "SELECT o FROM result")},
            {step("pattern", DM.hasPattern, "s", "SELECT s FROM about")},
            {step("content", DM.hasContent, "s", "SELECT o FROM pattern")}
        SELECT input.o, content.o, type.o FROM input, result, type, about, pattern, content
        WHERE result.s = input.s AND type.s = input.s AND about.o = result.o
          AND pattern.s = about.s AND content.s = pattern.o
    """)
    types = reader.objects({scale for _, _, scale in rows}, RDF.type)
    scaled = sorted(row for row in rows if DM.Scale in types[row[2]])
    units = _units(reader, {scale for _, _, scale in scaled})
    return {
        wanted: joined(((_plain(n), units[scale]) for p, n, scale in scaled if p == wanted), "=")
        or (wanted,)
        for wanted in properties
    }


def _from_templates(reader: LedgerReader, templates: dict[Term, Values]) -> Iterator[Quantity]:
    units = _units(reader, {scale for values in templates.values() for scale in values[PL.scale]})
    for term, values in templates.items():
        numbers = [
            *((_plain(number),) for number in values[PL.value]),
            *(("from", _plain(number)) for number in values[PL.minimum]),
            *(("up to", _plain(number)) for number in values[PL.maximum]),
        ]
        value = (
            *(part for phrase in numbers for part in phrase),
            *map(units.__getitem__, values[PL.scale][:1]),
        )
        yield Quantity(next(iter(values[PL.property]), None), value, term)


def _units(reader: LedgerReader, scales: Collection[Term]) -> dict[Term, Term]:
    """Each scale's symbol, or else the scale itself."""
    symbols = reader.objects(scales, SKOS.notation)
    return {scale: _plain(min(symbols[scale])) if symbols[scale] else scale for scale in scales}


def _plain(value: Term) -> Term:
    return literal(lexical(value))
