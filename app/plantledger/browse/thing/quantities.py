"""Puts a thing's quantities into words, such as "Design pressure: 16 barg"."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.text.wording import Phrase, joined
from plantledger.browse.thing.records import Record
from plantledger.plant import properties
from plantledger.rdf.terms import DM, OMPEK, RDF, Term, is_literal, lexical, literal
from plantledger.relational.query_templates import TemplateRunner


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
    linked: Collection[Term],
    classes: Collection[Term],
    records: Sequence[Record],
) -> list[Quantity]:
    """Those that the page's triples lead to, which are fewer on a page without inferences.

    `linked` are the thing's quantities and indirect properties. A class may be a property too.
    """
    remarks = {
        r.term: r.remarks for r in records if r.states[:2] == (thing, OMPEK.indirect_property)
    }
    graph, as_classes = reader.graph, reader.cached(_properties_with_members)
    if not (shown := {*linked, *remarks, *(c for c in classes if graph.id(c) in as_classes)}):
        return []
    runner = TemplateRunner(graph, preferred=thing)
    values = properties.quantities(runner, [graph.id(thing)], each_scale=True)
    terms = graph.terms(id for value in values for id in vars(value).values() if id)
    on_each_scale: defaultdict[tuple[Term | None, Term], list[Phrase]] = defaultdict(list)
    for value in values:
        if value.iri and terms[value.iri] in shown:
            kind = terms[value.kind] if value.kind else None
            on_each_scale[kind, terms[value.iri]].append(tuple(_words(value, terms)))
    found = [
        Quantity(kind, joined(sorted(phrases), "=") or (source,), source, remarks.get(source, ()))
        for (kind, source), phrases in on_each_scale.items()
    ]
    order = {kind: n for n, kind in enumerate(reader.sorted(q.kind for q in found if q.kind))}
    return sorted(found, key=lambda q: (order.get(q.kind or "", len(order)), q.value, q.source))


def _properties_with_members(reader: LedgerReader) -> frozenset[int]:
    graph = reader.graph
    select = f"FROM {graph.members(DM.Property)} WHERE s IN (SELECT o FROM {graph.pairs(RDF.type)})"
    return frozenset(graph.db.column(select))


def _words(value: properties.Property[int], terms: Mapping[int, Term]) -> Iterator[str]:
    parts = (value.value, value.minimum, value.maximum, value.unit)
    for lead, id in zip(((), ("from",), ("up to",), ()), parts, strict=True):
        if id:
            yield from lead
            yield literal(lexical(terms[id])) if is_literal(terms[id]) else terms[id]
