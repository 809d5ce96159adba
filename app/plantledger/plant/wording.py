"""Names and values as plain text, for reports that engineers read."""

import re
from collections.abc import Collection, Iterable, Mapping
from urllib.parse import unquote

from plantledger.plant.installations import Installation
from plantledger.plant.properties import Property
from plantledger.rdf.terms import (
    DCTERMS,
    OMPEK,
    PL,
    RDF,
    RDFS,
    Term,
    is_blank,
    is_literal,
    language,
    lexical,
)
from plantledger.relational import Graph, sql
from plantledger.relational.labels import labels

_PROPERTY_NAMES = {
    RDF.type: "class",
    PL.at: "date",
    RDFS.comment: "description",
    RDFS.label: "label",
    RDFS.subClassOf: "superclass",
    DCTERMS.identifier: "identifier",
    OMPEK.arrangement_of_individual: "parent",
    OMPEK.temporal_whole_part: "installation",
}


class Names:
    """The labels of some terms in one state of the data. A term with none goes by its last step."""

    def __init__(self, graph: Graph, ids: Iterable[int | None]) -> None:
        wanted = {id for id in ids if id}
        self.terms: Mapping[int, Term] = graph.terms(wanted)
        self._labels: dict[int, str] = {}
        if things := [id for id in wanted if not is_literal(self.terms[id])]:
            listed = graph.db.materialize("named", f"FROM {sql.id_rows(things)}")
            self._labels = dict(graph.db.rows(f"SELECT id, text FROM {labels(graph, listed)}"))
            listed.drop()

    def __getitem__(self, id: int) -> str:
        term = self.terms[id]
        if is_literal(term) and (tag := language(term)):
            return f"{lexical(term)} ({tag})"
        return self._labels.get(id) or short_name(term)

    def property(self, id: int) -> str:
        return _PROPERTY_NAMES.get(self.terms[id]) or self[id].replace("_", " ")

    def quantity(self, value: Property[int]) -> str:
        """Such as `16 barg`, `0 to 25 barg` or `at most 5 mm`. It needs the ids in `parts_of`."""
        number, low, high, unit = (self[id] if id else "" for id in parts_of(value))
        ends = f"{low} to {high}" if low and high else f"at least {low}" if low else ""
        ends = ends or (f"at most {high}" if high else "")
        return f"{', '.join(filter(None, (number, ends))) or 'no number'} {unit}".strip()


def parts_of(value: Property[int]) -> tuple[int | None, ...]:
    return value.value, value.minimum, value.maximum, value.unit


def period(installation: Installation, names: Names) -> str:
    """Such as `SN-7 from 2019-04-15 until 2022-09-30`. It needs the ids in `terms_of`."""
    words = [names[installation.item] if installation.item else "an item"]
    for word, dates in (("from", installation.beginnings), ("until", installation.endings)):
        if dates:
            words += word, " or ".join(sorted({names[time] for _, time in dates}))
    return " ".join(words)


def terms_of(installation: Installation) -> tuple[int | None, ...]:
    return installation.item, *(time for _, time in installation.beginnings + installation.endings)


def short_name(term: Term) -> str:
    """A literal's text, or the last step of an IRI."""
    if is_literal(term):
        return lexical(term)
    tail = re.split("[#/:]", lexical(term).rstrip("#/:"))[-1]
    return "an unnamed thing" if is_blank(term) else unquote(tail)


def some_of(texts: Collection[str], most: int, separator: str = "; ") -> str:
    """The first few, and a count of the rest."""
    shown = separator.join(list(texts)[:most])
    return shown if len(texts) <= most else f"{shown}{separator}and {len(texts) - most:,} more"
